#include "engine/patch/live/hub.h"

#include "engine/base/i18n.h"
#include "engine/patch/live/stream.h"
#include "engine/patch/wired.h"

#include <string.h>

#define PULSE_INTERVAL_S 0.04
#define REMEMBERED_PULSES 64
#define SILENT_AFTER_S 2.0
/* A link's fault is told at most this often. */
#define COMPLAINT_INTERVAL_S 10.0

typedef struct {
  DplStream stream;
  char channels[DPL_UNIT_MAX_CHANNELS][2 * DPL_UNIT_NAME_SIZE]; /* as the receiver names them; empty if unknown */
  guint16 patch_mask;
  DplHubLink *link; /* NULL while it has none */
  double heard_s;
  gboolean silent;
} Unit;

typedef enum { FAULT_GARBLED, FAULT_OVERSIZED, FAULT_NEWER, FAULT_REFUSED, N_FAULTS } Fault;

struct DplHubLink {
  char *where;
  GByteArray *bytes;
  Unit *unit;
  guint16 mask; /* what its unit last sent */
  guint32 pulse, heard_pulse;
  double pulses_s[REMEMBERED_PULSES];
  double quiet_until_s[N_FAULTS];
};

struct DplHub {
  GPtrArray *units; /* by name */
  GPtrArray *messages;
  double rate_hz;
  gboolean wired;
};

static void
free_unit (gpointer data)
{
  g_autofree Unit *unit = data;

  dpl_stream_clear (&unit->stream);
}

DplHub *
dpl_hub_new (void)
{
  return g_memdup2 (&(DplHub){ g_ptr_array_new_with_free_func (free_unit), dpl_warnings_new (), .wired = TRUE },
                    sizeof (DplHub));
}

void
dpl_hub_free (DplHub *hub)
{
  g_ptr_array_unref (hub->units);
  g_ptr_array_unref (hub->messages);
  g_free (hub);
}

DplHubLink *
dpl_hub_attach (DplHub *hub, const char *where)
{
  return g_memdup2 (&(DplHubLink){ g_strdup (where), g_byte_array_new () }, sizeof (DplHubLink));
}

static void
part (DplHubLink *link)
{
  if (link != NULL && link->unit != NULL)
    g_steal_pointer (&link->unit)->link = NULL;
}

void
dpl_hub_detach (DplHub *hub, DplHubLink *link)
{
  part (link);
  g_byte_array_unref (link->bytes);
  g_free (link->where);
  g_free (link);
}

static gboolean
may_complain (DplHubLink *link, Fault fault, double now_s)
{
  if (now_s < link->quiet_until_s[fault])
    return FALSE;
  link->quiet_until_s[fault] = now_s + COMPLAINT_INTERVAL_S;
  return TRUE;
}

static void
complain (DplHub *hub, DplHubLink *link, DplParsed parsed, double now_s)
{
  const char *who = link->unit != NULL ? link->unit->stream.hello.name : link->where;

  if (parsed == DPL_PARSED_OVERSIZED && may_complain (link, FAULT_OVERSIZED, now_s)) {
    may_complain (link, FAULT_GARBLED, now_s); /* the rest of it is no news */
    dpl_warn (hub->messages, "oversized-packet",
              _ ("A packet from %s is longer than the %d bytes allowed, and was dropped."), who,
              DPL_PACKET_MAX_PAYLOAD);
  } else if (parsed == DPL_PARSED_GARBLED && may_complain (link, FAULT_GARBLED, now_s)) {
    dpl_warn (hub->messages, "garbled-packet", _ ("A packet from %s is garbled, and was dropped."), who);
  } else if (parsed == DPL_PARSED_NEWER && may_complain (link, FAULT_NEWER, now_s)) {
    dpl_warn (hub->messages, "newer-protocol",
              _ ("The unit at %s speaks a newer protocol, which needs a newer Dipole."), link->where);
  }
}

static Unit *
find_unit (const DplHub *hub, const char *name)
{
  for (guint i = 0; i < hub->units->len; i++)
    if (g_ascii_strcasecmp (((Unit *) hub->units->pdata[i])->stream.hello.name, name) == 0)
      return hub->units->pdata[i];
  return NULL;
}

static void
start_unit (Unit *unit, const DplHello *hello, double now_s)
{
  dpl_stream_clear (&unit->stream);
  dpl_stream_init (&unit->stream, hello, now_s);
  memset (unit->channels, 0, sizeof unit->channels);
  unit->patch_mask = 0;
  for (guint i = 0; i < hello->n_channels; i++)
    if (g_str_equal (hello->channels[i], "x") || g_str_equal (hello->channels[i], "y")) {
      g_snprintf (unit->channels[i], sizeof unit->channels[i], "%s_%s", hello->name, hello->channels[i]);
      unit->patch_mask |= 1U << i;
    } else if (dpl_wired_lead_from_name (hello->channels[i]) != DPL_LEAD_NONE) {
      g_strlcpy (unit->channels[i], hello->channels[i], sizeof unit->channels[i]);
    }
}

static int
compare_units (gconstpointer a, gconstpointer b)
{
  return g_ascii_strcasecmp ((*(Unit *const *) a)->stream.hello.name, (*(Unit *const *) b)->stream.hello.name);
}

static gboolean
is_same_session (const DplHello *a, const DplHello *b)
{
  return a->session == b->session && a->rate_hz == b->rate_hz && a->step_nv == b->step_nv &&
         memcmp (a->channels, b->channels, sizeof a->channels) == 0;
}

/* A unit that has fallen silent gives way to a newcomer of its name. */
static void
take_hello (DplHub *hub, DplHubLink *link, const DplHello *hello, double now_s)
{
  Unit *unit = find_unit (hub, hello->name);

  if (unit != link->unit)
    part (link);
  if (unit != NULL && unit->link != NULL && unit->link != link && !unit->silent) {
    if (may_complain (link, FAULT_REFUSED, now_s))
      dpl_warn (hub->messages, "patch-twice",
                _ ("Patch %s is connected twice. The second connection, from %s, is not used."), hello->name,
                link->where);
    return;
  }
  if (unit == NULL && hub->units->len == DPL_MAX_UNITS) {
    if (may_complain (link, FAULT_REFUSED, now_s))
      dpl_warn (hub->messages, "too-many-units", _ ("Unit %s is not used: there can be at most eight."),
                hello->name);
    return;
  }
  if (unit == NULL)
    g_ptr_array_add (hub->units, unit = g_new0 (Unit, 1));
  if (unit->stream.counts == NULL || !is_same_session (&unit->stream.hello, hello)) {
    start_unit (unit, hello, now_s);
    unit->heard_s = now_s;
    g_ptr_array_sort (hub->units, compare_units);
  }
  part (unit->link);
  unit->link = link;
  link->unit = unit;
  if (hub->rate_hz == 0)
    hub->rate_hz = hello->rate_hz;
}

static gboolean
take_samples (DplHub *hub, DplHubLink *link, const DplSamples *samples, double now_s)
{
  Unit *unit = link->unit;

  if (!dpl_stream_add (&unit->stream, samples))
    return FALSE;
  dpl_clock_observe (&unit->stream.clock, DPL_CLOCK_FROM_UNIT, (double) samples->sent_us / 1e6, now_s, now_s);
  if (samples->pulse > link->heard_pulse && samples->pulse <= link->pulse &&
      link->pulse - samples->pulse < REMEMBERED_PULSES) {
    link->heard_pulse = samples->pulse;
    dpl_clock_observe (&unit->stream.clock, DPL_CLOCK_TO_UNIT, (double) samples->pulse_us / 1e6,
                       link->pulses_s[samples->pulse % REMEMBERED_PULSES], now_s);
  }
  if (unit->silent)
    dpl_warn (hub->messages, "unit-back", _ ("Unit %s is back."), unit->stream.hello.name);
  unit->silent = FALSE;
  unit->heard_s = now_s;
  link->mask = samples->mask;
  return TRUE;
}

void
dpl_hub_feed (DplHub *hub, DplHubLink *link, const guint8 *bytes, gsize size, double now_s)
{
  DplPacket packet;
  guint offset = 0;

  g_byte_array_append (link->bytes, bytes, (guint) size);
  for (DplParsed parsed; (parsed = dpl_packet_parse (link->bytes, &offset, &packet)) != DPL_PARSED_NOTHING;)
    if (parsed != DPL_PARSED_PACKET)
      complain (hub, link, parsed, now_s);
    else if (packet.type == DPL_PACKET_HELLO)
      take_hello (hub, link, &packet.hello, now_s);
    else if (packet.type == DPL_PACKET_SAMPLES && link->unit != NULL &&
             !take_samples (hub, link, &packet.samples, now_s))
      complain (hub, link, DPL_PARSED_GARBLED, now_s);
  g_byte_array_remove_range (link->bytes, 0, offset);
}

void
dpl_hub_speak (DplHub *hub, DplHubLink *link, GByteArray *bytes, double now_s)
{
  if (link->unit == NULL ||
      (link->pulse > 0 && now_s < link->pulses_s[link->pulse % REMEMBERED_PULSES] + PULSE_INTERVAL_S))
    return;

  const guint16 wanted =
      hub->wired ? (guint16) ((1U << link->unit->stream.hello.n_channels) - 1) : link->unit->patch_mask;
  link->pulses_s[++link->pulse % REMEMBERED_PULSES] = now_s;
  dpl_packet_append (bytes, &(DplPacket){ DPL_PACKET_SYNC, .pulse = link->pulse });
  if (link->mask != wanted)
    dpl_packet_append (bytes, &(DplPacket){ DPL_PACKET_SELECT, .mask = wanted });
}

void
dpl_hub_watch (DplHub *hub, double now_s)
{
  for (guint i = 0; i < hub->units->len; i++) {
    Unit *unit = hub->units->pdata[i];

    if (unit->silent || now_s - unit->heard_s < SILENT_AFTER_S)
      continue;
    unit->silent = TRUE;
    if (hub->wired || unit->patch_mask != 0)
      dpl_warn (hub->messages, "unit-lost",
                _ ("Unit %s has dropped out. Check its battery, and that it is in range."),
                unit->stream.hello.name);
  }
}

void
dpl_hub_forget_units (DplHub *hub, gboolean all)
{
  for (guint i = hub->units->len; i-- > 0;) {
    Unit *unit = hub->units->pdata[i];

    if (all || unit->silent) {
      part (unit->link);
      g_ptr_array_remove_index (hub->units, i);
    }
  }
}

void
dpl_hub_select_wired (DplHub *hub, gboolean wired)
{
  hub->wired = wired;
}

static void
list_channel (DplHubStatus *status, const char *name)
{
  for (guint i = 0; i < status->n_channels; i++)
    if (g_str_equal (status->channels[i], name))
      return;
  if (*name != '\0' && status->n_channels < DPL_MAX_LEADS)
    g_strlcpy (status->channels[status->n_channels++], name, sizeof *status->channels);
}

void
dpl_hub_get_status (const DplHub *hub, double now_s, DplHubStatus *status)
{
  *status = (DplHubStatus){ now_s, hub->rate_hz, .n_units = hub->units->len };
  for (guint i = 0; i < hub->units->len; i++) {
    const Unit *unit = hub->units->pdata[i];
    const DplStream *stream = &unit->stream;
    DplUnitStatus *own = &status->units[i];

    *own = (DplUnitStatus){ .state = unit->silent           ? DPL_UNIT_SILENT
                                     : stream->clock.locked ? DPL_UNIT_LIVE
                                                            : DPL_UNIT_ALIGNING,
                            -1e6 * stream->clock.slope,
                            stream->loss_share,
                            stream->n_packets,
                            stream->n_lost,
                            { NAN, NAN } };
    g_strlcpy (own->name, stream->hello.name, sizeof own->name);
    status->simulated |= stream->hello.simulated;
    if (stream->clock.locked)
      own->held =
          (DplPeriod){ dpl_clock_to_receiver (&stream->clock, (double) stream->held.start / stream->hello.rate_hz),
                       dpl_clock_to_receiver (&stream->clock,
                                              (double) (stream->held.end - 1) / stream->hello.rate_hz) };
  }
  for (guint wired = 0; wired <= (hub->wired ? 1U : 0U); wired++)
    for (guint i = 0; i < hub->units->len; i++) {
      const Unit *unit = hub->units->pdata[i];

      for (guint channel = 0;
           (unit->stream.clock.locked || unit->silent) && channel < unit->stream.hello.n_channels; channel++)
        if ((unit->patch_mask >> channel & 1U) != wired)
          list_channel (status, unit->channels[channel]);
    }
}

/* Of two units with the same wired lead, one that is live comes first. */
void
dpl_hub_read (const DplHub *hub, const char *channel, DplSpan span, float *mv)
{
  const Unit *found = NULL;
  guint number = 0;

  for (guint i = 0; i < hub->units->len; i++) {
    const Unit *unit = hub->units->pdata[i];

    for (guint k = 0; k < unit->stream.hello.n_channels; k++)
      if ((found == NULL || found->silent) && g_str_equal (unit->channels[k], channel)) {
        found = unit;
        number = k;
      }
  }
  if (found != NULL)
    dpl_stream_read (&found->stream, number, span, hub->rate_hz, mv);
  for (gint64 i = 0; found == NULL && i < dpl_span_length (span); i++)
    mv[i] = NAN;
}

GPtrArray *
dpl_hub_get_messages (DplHub *hub)
{
  return hub->messages;
}

guint
dpl_hub_status_count (const DplHubStatus *status, DplUnitState state)
{
  guint n = 0;

  for (guint i = 0; i < status->n_units; i++)
    n += status->units[i].state == state;
  return n;
}
