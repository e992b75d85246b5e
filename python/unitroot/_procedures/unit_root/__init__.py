"""Tests whose null is a unit root or a random walk."""

# The pickled functions of release 0.1.0 are looked for here.
from unitroot._procedures.unit_root.adf import adf as adf
from unitroot._procedures.unit_root.dfgls import dfgls as dfgls
from unitroot._procedures.unit_root.ng_perron import ng_perron as ng_perron
from unitroot._procedures.unit_root.phillips_perron import phillips_perron as phillips_perron
