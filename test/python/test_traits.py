"""The table of traits agrees with the wrapped filters, and Dask's functions come from it."""

import pickle
import pydoc

import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
from itk.FastFilteringArrays import component_dtype
from itk.FastFilteringParameters import parameter_names
from itk.FastFilteringTraits import TRAITS
from itk.support.helpers import camel_to_snake_case, snake_to_camel_case

each_filter = pytest.mark.parametrize("name", TRAITS)


def instance(name):
    return getattr(itk, name)[itk.Image[itk.F, 2]].New()


def test_the_entries_are_the_wrapped_filters():
    wrapped = {name for name in dir(itk.FastFiltering) if name.endswith("Filter")}
    assert set(TRAITS) == wrapped - {"ImageToImageFilter"}  # ITK's base is wrapped here for further types.


@each_filter
def test_what_an_entry_names_exists(name):
    traits, process = TRAITS[name], instance(name)
    assert process.GetNameOfClass() == name
    named = set(traits.parameters)
    for output, conditions in traits.outputs.items():
        assert hasattr(process, "GetMatchIndex" if output == "matches" else f"Get{snake_to_camel_case(output)}Output")
        named |= {conditions.switch, conditions.needs} - {""}
    assert named <= set(parameter_names(type(process)))
    assert not traits.is_pyramid or hasattr(process, "GetNumberOfLevels")
    assert not traits.takes_hidden_pixels or traits.kind("mask_image").is_mask
    assert traits.bank in ("", *TRAITS) and bool(traits.bank) == hasattr(process, "SetBank")


@each_filter
def test_an_entry_names_each_parameter_that_is_no_plain_number(name):
    process = instance(name)
    for parameter in set(parameter_names(type(process))) - set(TRAITS[name].parameters):
        value = getattr(process, f"Get{snake_to_camel_case(parameter)}")()
        assert isinstance(value, int | float), parameter


@each_filter
def test_an_entry_has_the_wrapped_types(name):
    traits, template = TRAITS[name], getattr(itk, name)
    inputs = {key[0] for key in template}
    assert traits.takes_colour == (itk.VectorImage[itk.F, 2] in inputs)
    narrow = itk.Image[itk.SS, 2]
    output = template[narrow if narrow in inputs else itk.Image[itk.F, 2]].New().GetOutput()
    allowed = {"same": [np.int16], "mask": [np.uint8]}.get(traits.result, [np.float32, np.float64])
    assert component_dtype(output) in allowed


@each_filter
def test_dask_has_an_ordinary_function(name):
    function = getattr(ffd, label := camel_to_snake_case(name))
    assert label in dir(ffd)
    assert pickle.loads(pickle.dumps(function)) is function
    assert f"itk.{label} for a Dask array" in pydoc.render_doc(function)


def test_dask_refuses_a_wrong_name_before_it_reads_the_value():
    class Unreadable:
        def __array__(self, *_, **__):
            raise AssertionError

    with pytest.raises(TypeError, match="mask_image is no parameter of FastGrayscaleErodeImageFilter"):
        ffd.fast_grayscale_erode_image_filter(np.ones((4, 4)), mask_image=Unreadable())


def test_the_table_loads_no_library(fresh_python):
    script = "import sys, itk.FastFilteringTraits; print(*(name for name in sys.modules if name.endswith('Python')))"
    assert not fresh_python("-c", script).split()
