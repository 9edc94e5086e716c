"""PNG and JPEG pictures, brought into the one form that a PDF/A and a browser show alike."""

from io import BytesIO

from PIL import ExifTags, Image, ImageCms, ImageFile, ImageOps

_PLAIN_MODES = {"1", "L", "LA", "P", "RGB", "RGBA"}


def plain_raster(content: bytes, bare: bool) -> tuple[bytes, str]:
    """Return the picture upright and in 8-bit sRGB, and its media type.

    With `bare`, only the pixels are kept: a camera notes owner, place and date.
    """
    with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as image:
        _load_whole(image)
        kind = "PNG" if image.format == "PNG" else "JPEG"
        turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        if bare or turned or image.mode not in _PLAIN_MODES or _profile(image):
            pixels = _srgb(_eight_bits(ImageOps.exif_transpose(image)))
            pixels.info.clear()
            pixels.save(saved := BytesIO(), kind, quality=92)
            content = saved.getvalue()
    return content, f"image/{kind.lower()}"


def is_animated(content: bytes) -> bool:
    with Image.open(BytesIO(content)) as image:
        return image.format == "PNG" and getattr(image, "is_animated", False)


def _load_whole(image: Image.Image) -> None:
    # WeasyPrint's import makes Pillow fill in a truncated file without a word.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        image.load()
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _eight_bits(image: Image.Image) -> Image.Image:
    """Return the picture in 8 bits. Pillow would turn every 16-bit grey above 255 white."""
    if not image.mode.startswith("I"):
        return image
    deep = image.convert("I")
    grey = deep.point([level >> 8 for level in range(1 << 16)], "L")
    if (clear := grey.info.pop("transparency", None)) is not None:
        grey.putalpha(deep.point([255 * (level != clear) for level in range(1 << 16)], "L"))
    return grey


def _profile(image: Image.Image) -> ImageCms.ImageCmsProfile | None:
    """Return the picture's own colour profile, unless that is sRGB or cannot be read."""
    try:
        profile = ImageCms.ImageCmsProfile(BytesIO(image.info.get("icc_profile") or b""))
    except OSError:
        return None
    space = profile.profile.xcolor_space.strip()
    fits = space == ("CMYK" if image.mode == "CMYK" else "RGB")
    return profile if fits and "sRGB" not in ImageCms.getProfileDescription(profile) else None


def _srgb(image: Image.Image) -> Image.Image:
    """Return the picture in sRGB. PDF/A demands that, and WeasyPrint drops a picture's profile."""
    mode = "RGBA" if image.has_transparency_data else "RGB"
    if not (profile := _profile(image)):
        return image.convert(mode)
    pixels = image if image.mode == "CMYK" else image.convert(mode)
    srgb = ImageCms.createProfile("sRGB")
    return ImageCms.profileToProfile(pixels, profile, srgb, outputMode=mode) or pixels
