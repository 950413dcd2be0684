"""Reads and writes images through ITK. Whatever is wrong with a file becomes a ValueError of one line."""

from fastfiltering.files.reading import Source, open_image, read_image

__all__ = ["Source", "open_image", "read_image"]
