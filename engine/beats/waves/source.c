#include "engine/beats/waves/source.h"

#include "engine/beats/detection/spikes.h"

DplBlock *
dpl_source_read (const DplSource *source, DplSpan span, GError **error)
{
  return dpl_spikes_read_without (source->spikes_s, &source->filter, source->recording, source->montage->channels,
                                  source->montage->n_inputs, span, error);
}
