#include "engine/leads/published.h"

typedef struct {
  const char *name;
  gboolean to_xyz;
  double weights[3][8]; /* X, Y, Z by I, II, V1 to V6 */
} Published;

static const Published published[] = {
  { "kors",
    TRUE,
    { { .38, -.07, -.13, .05, -.01, .14, .06, .54 },
      { -.07, .93, .06, -.02, -.05, .06, -.17, .13 },
      { .11, -.23, -.43, -.06, -.14, -.20, -.11, .31 } } },
  { "inverse-dower",
    TRUE,
    { { .156, -.010, -.172, -.074, .122, .231, .239, .194 },
      { -.227, .887, .057, -.019, -.106, -.022, .041, .048 },
      { .022, .102, -.229, -.310, -.246, -.063, .055, .108 } } },
  { "dower",
    FALSE,
    { { .632, .235, -.515, .044, .882, 1.213, 1.125, .831 },
      { -.235, 1.066, .157, .164, .098, .127, .127, .076 },
      { .059, -.132, -.917, -1.387, -1.277, -.601, -.086, .230 } } },
};

gboolean
dpl_published_find (const char *name, DplLeadMatrix *matrix)
{
  for (const Published *entry = published; entry < published + G_N_ELEMENTS (published); entry++) {
    guint column = 0;

    if (!g_str_equal (entry->name, name))
      continue;
    dpl_lead_matrix_init (matrix, entry->to_xyz ? DPL_LEADS_EIGHT : DPL_LEADS_XYZ);
    matrix->outputs = entry->to_xyz ? DPL_LEADS_XYZ : DPL_LEADS_EIGHT;
    DPL_FOR_EACH_LEAD (lead, DPL_LEADS_EIGHT) {
      for (guint axis = 0; axis < 3; axis++)
        *(entry->to_xyz ? &matrix->weights[DPL_LEAD_X + axis][lead] : &matrix->weights[lead][DPL_LEAD_X + axis]) =
            entry->weights[axis][column];
      column++;
    }
    return TRUE;
  }
  return FALSE;
}
