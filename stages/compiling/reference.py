"""Cheap access to the state from compiled code.

By default numba would copy the state's two hundred words at every call, and test every index for
being negative.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)


class Table(types.Array):
    """An array that is never indexed from its end."""

    def __init__(self, plain: Any) -> None:
        self.plain = plain
        super().__init__(
            plain.dtype, plain.ndim, plain.layout, aligned=plain.aligned, name=f"Table({plain})"
        )


register_model(Table)(models.ArrayModel)


def _index_unsigned(operation: Any, *value: Any) -> None:
    """Make getting or setting an item of a `Table` take its index as unsigned, which needs no test
    of its sign.
    """

    @lower_builtin(operation, Table, types.Integer, *value)
    @lower_builtin(operation, Table, types.BaseTuple, *value)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        table, index, *rest = signature.args
        unsigned = (
            types.uintp
            if isinstance(index, types.Integer)
            else types.UniTuple(types.uintp, len(index))
        )
        plain = context.get_function(operation, signature.return_type(table.plain, unsigned, *rest))
        return plain(builder, (args[0], context.cast(builder, args[1], index, unsigned), *args[2:]))


_index_unsigned(operator.getitem)
_index_unsigned(operator.setitem, types.Any)


class Reference(types.Type):
    """A pointer to a named tuple, with the same fields."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(
            manager, reference, manager.lookup(reference.target).get_value_type().as_pointer()
        )


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        field = reference.target[reference.target.fields.index(name)]
        return Table(field) if isinstance(field, types.Array) else field


@lower_getattr_generic(Reference)
def _load_field(_: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    return builder.load(
        cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    )


@intrinsic
def by_reference(_: Any, value: Any) -> Any:
    """A reference that lasts until the calling function returns."""
    return Reference(value)(
        value
    ), lambda context, builder, signature, args: cgutils.alloca_once_value(builder, args[0])
