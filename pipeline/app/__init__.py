"""The app: the whole job in a browser.

All that it knows is in the project's folder, so a killed server loses nothing, and two servers see
each other's work.
"""

from collections.abc import Callable

# What a page may ask of one screen, by its address.
Routes = dict[str, Callable[..., object]]
