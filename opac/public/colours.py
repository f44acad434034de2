"""Shades of the library's colour that keep text readable, whatever colour staff pick."""

from colorsys import hls_to_rgb, rgb_to_hls

Colour = tuple[int, ...]

WHITE = (255, 255, 255)
# The backgrounds of site.css that contrast least with a link: --wash in each theme.
LIGHT_WASH, DARK_WASH = (0xF1, 0xEE, 0xE7), (0x26, 0x2A, 0x2D)
DARK_PAPER = (0x15, 0x18, 0x1A)
# WCAG AA asks for 4.5. Thin light letters on a dark ground need more.
LIGHT_CONTRAST, DARK_CONTRAST = 5.0, 8.0


def parse_colour(text: str) -> Colour:
    return tuple(bytes.fromhex(text.removeprefix("#")))


def _luminance(colour: Colour) -> float:
    red, green, blue = (v / 3294.6 if v <= 10 else ((v / 255 + 0.055) / 1.055) ** 2.4 for v in colour)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one: Colour, other: Colour) -> float:
    darker, lighter = sorted((_luminance(one), _luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


def _mixed(colour: Colour, other: Colour, share: float) -> Colour:
    return tuple(round(a + (b - a) * share) for a, b in zip(colour, other, strict=True))


def _readable(colour: Colour, backgrounds: list[Colour], *, dark: bool) -> Colour:
    """The nearest shade of the same hue that stands out from every background."""
    hue, lightness, saturation = rgb_to_hls(*(value / 255 for value in colour))
    if dark:
        # Full saturation glares on a dark ground.
        saturation = min(saturation, 0.45)
    steps = (lightness + (dark - lightness) * step / 50 for step in range(51))
    shades = (tuple(round(value * 255) for value in hls_to_rgb(hue, each, saturation)) for each in steps)
    least = DARK_CONTRAST if dark else LIGHT_CONTRAST
    return next(shade for shade in shades if all(contrast(shade, each) >= least for each in backgrounds))


def shades(colour: Colour, *, dark: bool) -> dict[str, Colour]:
    """The stylesheet's variables: `accent` for text and buttons, `tint` as a faint background."""
    tint = _mixed(colour, DARK_PAPER, 0.86) if dark else _mixed(colour, WHITE, 0.91)
    return {"accent": _readable(colour, [tint, DARK_WASH if dark else LIGHT_WASH], dark=dark), "tint": tint}


def stylesheet(colour: str) -> str:
    def rule(dark: bool) -> str:
        variables = shades(parse_colour(colour), dark=dark)
        return (
            ":root{" + ";".join(f"--{name}:#{bytes(shade).hex()}" for name, shade in variables.items()) + "}"
        )

    return f"{rule(False)}\n@media screen and (prefers-color-scheme:dark){{{rule(True)}}}\n"
