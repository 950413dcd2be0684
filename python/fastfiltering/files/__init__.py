"""Reads and writes images with named axes. Whatever is wrong with a file becomes a ValueError of one line."""

from fastfiltering.files.reading import read_image

__all__ = ["read_image"]
