"""Reads and writes images with named axes. Whatever is wrong with a file becomes a ValueError of one line."""

from fastfiltering.files.reading import open_image, read_image

__all__ = ["open_image", "read_image"]
