"""Run by `import itk`. It makes `itk.FastFiltering` hold the names of all our libraries, and loads none of them."""

import itk
from itk.support.base import itk_base_global_module_data
from itk.support.lazy import LazyITKModule


def _libraries_by_name() -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for library, contents in itk_base_global_module_data.items():
        if library.startswith("FastFiltering"):
            classes = [feature.get_python_class_name() for feature in contents.get_all_template_features()]
            names |= {name: [library] for name in (*classes, *contents.get_snake_case_functions())}
    return names


itk.FastFiltering = LazyITKModule("FastFiltering", _libraries_by_name())
