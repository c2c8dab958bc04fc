#include "engine/beats/detection/sequence.h"

#define REFRACTORY_S 0.2f

/* Candidates are decided in batches, each with enough of its neighbours for the ends not to matter. */
#define BATCH 4096
#define OVERLAP 128

/* The usual interval and height are taken from this many beats, anew at every few. */
#define N_AROUND 16
#define RENEWAL 4

#define N_ROUNDS 2

typedef struct {
  float time_s; /* from the batch's first */
  float log_height, log_sharp, log_noise, log_support;

  /* What the beats around lead one to expect. */
  float log_usual;
  float per_interval; /* 1 over the usual interval */
  float steadiness;   /* 1 for a regular rhythm, down to 0 */

  float score; /* of the best sequence that ends here */
  int previous;
} Node;

/* The natural logarithm to within 0.005, from the bits of a float and a parabola. */
static inline float
quick_log (float x)
{
  union {
    float value;
    guint32 bits;
  } number = { x };
  const float power = (float) (number.bits >> 23) - 127, rest = (float) (number.bits & 0x7fffff) * 0x1p-23f;

  return (float) G_LN2 * (power + rest * (1.3466f - 0.3466f * rest));
}

/* The log odds that a candidate is a beat, by its own measures. */
static inline float
get_evidence (const Node *node)
{
  const float clearance = MAX (node->log_usual - node->log_noise - 0.8f, 0.3f);
  const float threshold = node->log_usual - 0.5f * MIN (clearance, 2.4f) - 0.01f;
  const float size = node->log_height + 0.1f * (node->log_sharp - node->log_height) +
                     0.1f * (node->log_support - node->log_height);

  return (2 + 1 * MIN (clearance, 2.4f)) * (MIN (size, node->log_usual + 0.2f) - threshold);
}

static inline float
get_long_cost (const Node *node)
{
  return 1 + 1 * node->steadiness;
}

/* What tells against two candidates being successive beats. */
static inline float
get_cost (const Node *before, const Node *node)
{
  const float interval_s = node->time_s - before->time_s, excess = interval_s * node->per_interval - 1;

  if (excess > 0)
    return get_long_cost (node) * MIN (excess * 1.5f, 1);

  /* Close to a beat, something much blunter is its T wave or its P wave. */
  const float blunter = before->log_sharp - node->log_sharp;
  const float wave =
      blunter > 0 ? 8 * blunter * MAX (0.5f - interval_s, 0) : 8 * -blunter * MAX (0.4f - interval_s, 0);
  return excess * excess * 2 - excess * 1 * node->steadiness + wave + 10 * MAX (0.3f - interval_s, 0);
}

/* Dynamic programming over the candidates. Writes the indices of the best sequence, and returns their number. */
static gsize
find_best_sequence (Node *nodes, gsize n, int *chosen)
{
  int far = 0, best_far = -1, last = -1; /* before `far`, every interval costs the same */

  for (int i = 0; i < (int) n; i++) {
    Node *node = &nodes[i];
    const float evidence = get_evidence (node);

    node->score = -INFINITY;
    if (evidence < -4)
      continue;
    for (; (node->time_s - nodes[far].time_s) * node->per_interval > 2 &&
           node->time_s - nodes[far].time_s > REFRACTORY_S;
         far++)
      if (nodes[far].score > (best_far < 0 ? 0 : nodes[best_far].score))
        best_far = far;

    /* The first beat follows none, and pays only for the time that passed without one. */
    const Node start = { .time_s = MIN (0, node->time_s - 1 / node->per_interval), .log_sharp = node->log_sharp };
    float best = best_far < 0 ? -get_cost (&start, node) : nodes[best_far].score - get_long_cost (node);
    node->previous = best_far;
    for (int k = far; node->time_s - nodes[k].time_s >= REFRACTORY_S; k++) {
      if (nodes[k].score <= best)
        continue;

      const float score = nodes[k].score - get_cost (&nodes[k], node);
      if (score > best) {
        best = score;
        node->previous = k;
      }
    }
    node->score = best + evidence;
    if (node->score > (last < 0 ? 0 : nodes[last].score))
      last = i;
  }

  gsize n_chosen = 0;
  for (int i = last; i >= 0; i = nodes[i].previous)
    n_chosen++;
  for (gsize k = n_chosen; k > 0; last = nodes[last].previous)
    chosen[--k] = last;
  return n_chosen;
}

static void
sort (float *values, gsize n)
{
  for (gsize i = 1; i < n; i++) {
    float rising = values[i];

    for (gsize k = 0; k < i; k++) {
      const float less = MIN (values[k], rising);

      rising = MAX (values[k], rising);
      values[k] = less;
    }
    values[i] = rising;
  }
}

/* Tells every candidate what the chosen beats around it are like. */
static void
set_expectations (Node *nodes, gsize n, const int *chosen, gsize n_chosen)
{
  if (n_chosen < 3)
    return;

  const gsize n_around = MIN (N_AROUND, n_chosen - 1);
  for (gsize beat = 0, node = 0; beat < n_chosen; beat += RENEWAL) {
    const gsize middle = beat + RENEWAL / 2,
                first = MIN (middle - MIN (middle, n_around / 2), n_chosen - 1 - n_around);
    const gsize end = beat + RENEWAL < n_chosen ? (gsize) chosen[beat + RENEWAL] : n;
    float intervals_s[N_AROUND], heights[N_AROUND];

    for (gsize i = 0; i < n_around; i++) {
      intervals_s[i] = nodes[chosen[first + i + 1]].time_s - nodes[chosen[first + i]].time_s;
      heights[i] = nodes[chosen[first + i]].log_height;
    }
    sort (intervals_s, n_around);
    sort (heights, n_around);

    const float usual_s = MIN (intervals_s[(gsize) (n_around * 0.5f)], 2);
    const float spread = (intervals_s[3 * n_around / 4] - intervals_s[n_around / 4]) / usual_s;
    for (; node < end; node++) {
      nodes[node].log_usual = 1 * heights[(gsize) (n_around * 0.4f)];
      nodes[node].per_interval = 1 / usual_s;
      nodes[node].steadiness = 0.3f / (0.3f + spread);
    }
  }
}

typedef struct {
  const DplCandidate *candidates;
  gsize n_candidates;
  guint8 *is_beat;
} Choice;

static gboolean
choose_batch (gsize batch, gpointer data, GError **error)
{
  const Choice *choice = data;
  const gsize start = batch * BATCH, first = start - MIN (start, OVERLAP);
  const gsize n = MIN (start + BATCH + OVERLAP, choice->n_candidates) - first;
  const DplCandidate *candidates = choice->candidates + first;
  g_autofree Node *nodes = g_new (Node, n);
  g_autofree int *chosen = g_new (int, n);
  gsize n_chosen = 0;

  for (gsize i = 0; i < n; i++) {
    const DplCandidate *candidate = &candidates[i];
    Node *node = &nodes[i];

    *node = (Node){ (float) (candidate->time_s - candidates[0].time_s),
                    quick_log (candidate->height),
                    quick_log (candidate->sharp_height + 0.05f),
                    quick_log (candidate->noise + 0.01f),
                    quick_log (candidate->support + 0.01f),
                    .per_interval = 1 };

    /* A first guess: the tallest of the tall ones within a T wave's reach. */
    if (candidate->height < 0.4f || candidate->height < 2.5f * candidate->noise)
      continue;
    if (n_chosen == 0 || node->time_s - nodes[chosen[n_chosen - 1]].time_s > 0.28f)
      chosen[n_chosen++] = (int) i;
    else if (node->log_height > nodes[chosen[n_chosen - 1]].log_height)
      chosen[n_chosen - 1] = (int) i;
  }
  for (int round = 0; round < N_ROUNDS; round++) {
    set_expectations (nodes, n, chosen, n_chosen);
    n_chosen = find_best_sequence (nodes, n, chosen);
  }
  for (gsize i = 0; i < n_chosen; i++)
    if ((first + (gsize) chosen[i]) / BATCH == batch)
      choice->is_beat[first + (gsize) chosen[i]] = TRUE;
  return TRUE;
}

gboolean
dpl_sequence_choose (GArray *candidates, const DplJob *job, GError **error)
{
  DplCandidate *all = (DplCandidate *) candidates->data;
  g_autofree guint8 *is_beat = g_new0 (guint8, candidates->len + 1);
  Choice choice = { all, candidates->len, is_beat };
  guint n = 0;

  if (!dpl_job_for_each (job, (candidates->len + BATCH - 1) / BATCH, choose_batch, &choice, error))
    return FALSE;
  for (guint i = 0; i < candidates->len; i++)
    if (is_beat[i] && (n == 0 || all[i].time_s - all[n - 1].time_s > REFRACTORY_S / 2))
      all[n++] = all[i];
  g_array_set_size (candidates, n);
  return TRUE;
}
