#include "render/style.h"

/* Screens are taken at their nominal 96 pixels to the inch. */
#define PIXELS_PER_MM (96 / 25.4)
#define POINTS_PER_MM (72 / 25.4)

static DplColour
rgb (guint32 hex)
{
  return (DplColour){ (hex >> 16) / 255.0, (hex >> 8 & 0xff) / 255.0, (hex & 0xff) / 255.0, 1 };
}

/* Waves and series use Okabe and Ito's palette, which colour-blind readers can tell apart. */
static DplStyle
light_style (void)
{
  return (DplStyle){
    .theme = DPL_THEME_LIGHT,
    .background = rgb (0xffffff),
    .text = rgb (0x1f2328),
    .dim_text = rgb (0x5e6670),
    .axis = rgb (0x8a929c),
    .faint = rgb (0xe4e7eb),
    .paper = rgb (0xfffcfa),
    .grid_minor = rgb (0xfae6e3),
    .grid_major = rgb (0xf0bab4),
    .trace = rgb (0x14171a),
    .estimate = rgb (0x7042b8),
    .accent = rgb (0x1c71d8),
    .warning = rgb (0xa86200),
    .bad = rgb (0xc01c28),
    .good = rgb (0x1b8553),
    .waves = { rgb (0x009e73), rgb (0xd55e00), rgb (0x0072b2) },
    .series = { rgb (0x0072b2), rgb (0xd55e00), rgb (0x009e73), rgb (0xcc79a7), rgb (0xe69f00), rgb (0x56b4e9) },
  };
}

static DplStyle
dark_style (void)
{
  return (DplStyle){
    .theme = DPL_THEME_DARK,
    .background = rgb (0x1e1e1e),
    .text = rgb (0xeceef0),
    .dim_text = rgb (0xa3a9b1),
    .axis = rgb (0x757c85),
    .faint = rgb (0x35383c),
    .paper = rgb (0x1b1a1b),
    .grid_minor = rgb (0x2a2425),
    .grid_major = rgb (0x4c3537),
    .trace = rgb (0xf0f2f4),
    .estimate = rgb (0xc3a2ff),
    .accent = rgb (0x78aeed),
    .warning = rgb (0xf5c211),
    .bad = rgb (0xff7b72),
    .good = rgb (0x57e389),
    .waves = { rgb (0x2fd1a3), rgb (0xff8f3f), rgb (0x56b4e9) },
    .series = { rgb (0x56b4e9), rgb (0xff8f3f), rgb (0x2fd1a3), rgb (0xe59cc4), rgb (0xf0e442), rgb (0xa9b4ff) },
  };
}

static DplStyle
grey_style (void)
{
  return (DplStyle){
    .theme = DPL_THEME_GREY,
    .background = rgb (0xffffff),
    .text = rgb (0x000000),
    .dim_text = rgb (0x555555),
    .axis = rgb (0x777777),
    .faint = rgb (0xe4e4e4),
    .paper = rgb (0xffffff),
    .grid_minor = rgb (0xebebeb),
    .grid_major = rgb (0xc2c2c2),
    .trace = rgb (0x000000),
    .estimate = rgb (0x6e6e6e),
    .accent = rgb (0x333333),
    .warning = rgb (0x333333),
    .bad = rgb (0x000000),
    .good = rgb (0x555555),
    .waves = { rgb (0x444444), rgb (0x000000), rgb (0x808080) },
    .series = { rgb (0x000000), rgb (0x8c8c8c), rgb (0x4d4d4d), rgb (0xb0b0b0), rgb (0x2b2b2b), rgb (0x6e6e6e) },
  };
}

void
dpl_style_init_screen (DplStyle *style, gboolean dark)
{
  *style = dark ? dark_style () : light_style ();
  style->mm = PIXELS_PER_MM;
  style->font_size = 12;
  style->line = 1.25;
  style->identify = TRUE;
}

void
dpl_style_init_paper (DplStyle *style, double font_size_pt, gboolean grey)
{
  *style = grey ? grey_style () : light_style ();
  style->theme = grey ? DPL_THEME_GREY : DPL_THEME_PAPER;
  style->paper = style->background;
  style->mm = POINTS_PER_MM;
  style->font_size = font_size_pt;
  style->line = 0.7;
}

void
dpl_set_colour (cairo_t *cr, DplColour colour)
{
  cairo_set_source_rgba (cr, colour.red, colour.green, colour.blue, colour.alpha);
}

DplColour
dpl_colour_fade (DplColour colour, double alpha)
{
  colour.alpha *= alpha;
  return colour;
}
