"""Where each block can go when taken by itself, and what that costs.

All the solvers start from this.

A set of rooms is an integer of bits, in the order of the rooms table. A `slot` is a slot of the
week. Every cost here is summed over the weeks.
"""

from stages.domains.domains import Domains
from stages.domains.kinds import Kind, Option, load_limits, never_overlaps_itself, once_a_day

__all__ = ["Domains", "Kind", "Option", "load_limits", "never_overlaps_itself", "once_a_day"]
