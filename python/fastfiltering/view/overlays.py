"""The segments that mark the cursor, boxes and orientations, in physical space."""

import numpy as np

from fastfiltering.view.grid import Cuboid, Floats, Grid, Index

EDGES = [(corner, corner | bit) for corner in range(8) for bit in (1, 2, 4) if not corner & bit]
GLYPHS_ACROSS = 36


def outline(image: Grid, box: Cuboid) -> Floats:
    """The twelve edges of a box."""
    return np.take(image.corners(box.first, box.size), EDGES, axis=0)


def section(image: Grid, box: Cuboid, axis: int, index: int) -> Floats:
    """The four edges of a box as it is seen along an axis, in a slice across that."""
    flat = Cuboid((*box.first[:axis], index, *box.first[axis + 1 :]), (*box.size[:axis], 1, *box.size[axis + 1 :]))
    return outline(image, flat)[[not (first | second) & (4 >> axis) for first, second in EDGES]]


def crosshair(image: Grid, cursor: Index, axis: int) -> Floats:
    """Four arms in the slice across an axis, which leave the cursor's surroundings clear."""
    gap = 0.03 * max(image.size * image.spacing) / image.spacing
    arms = []
    for along in {0, 1, 2} - {axis}:
        for side, edge in ((-1, -0.5), (1, image.size[along] - 0.5)):
            arm = np.array([cursor, cursor], float)
            arm[:, along] = np.clip(cursor[along] + side * gap[along], -0.5, image.size[along] - 0.5), edge
            arms.append(arm)
    return image.points(arms)


def glyphs(
    response: Grid, orientation: Grid, axis: int, least: float, *, are_normals: bool, zoom: float
) -> tuple[Floats, Floats]:
    """Segments along the structures in one slice, and their colours: red for x, green for y and blue for z.

    The slice is divided into square cells. Each gets a segment at its strongest pixel, if that responds over `least`.
    """
    pitch = max(np.delete(response.size * response.spacing, axis)) / (GLYPHS_ACROSS * zoom)
    cell = np.clip(np.rint(pitch / response.spacing), 1, response.size).astype(int)[::-1]
    strength = np.nan_to_num(response.pixels, nan=-np.inf)
    strength = np.pad(strength, [(0, extra) for extra in -np.array(strength.shape) % cell], constant_values=-np.inf)
    counts = strength.shape // cell
    cells = strength.reshape(*np.column_stack([counts, cell]).flat).transpose(0, 2, 4, 1, 3, 5).reshape(*counts, -1)
    strong = cells.max(axis=-1) > least
    places = np.argwhere(strong) * cell + np.column_stack(np.unravel_index(cells.argmax(axis=-1)[strong], cell))

    vectors = np.zeros((len(places), 3))
    vectors[:, : orientation.components] = orientation.pixels[tuple(places.T)]
    if are_normals:  # An edge or a sheet meets the slice in a line.
        vectors = np.cross(vectors, slice_normal(response, axis))
    centres = response.points(places[:, ::-1] + response.start)
    half = 0.55 * max(pitch, response.step) * vectors
    colours = np.abs(vectors) / np.maximum(np.abs(vectors).max(axis=1, keepdims=True), 1e-9)
    return np.stack([centres - half, centres + half], axis=1), 0.2 + 0.8 * colours


def slice_normal(image: Grid, axis: int) -> Floats:
    """This differs from the axis where the grid is sheared."""
    normal = np.linalg.inv(image.direction)[axis]
    return np.asarray(normal / np.linalg.norm(normal))
