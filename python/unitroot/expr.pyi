"""What editors know of the expressions, which are made from the registry as they are asked for."""

from collections.abc import Callable, Sequence
from typing import Any, Concatenate, ParamSpec, Protocol, overload

import polars as pl

import unitroot as ur

_Options = ParamSpec("_Options")
_Column = str | pl.Expr

# No type can add a keyword to another function's, so options go unchecked beside `order_by`.
class _Maker(Protocol[_Options]):
    @overload
    def __call__(
        self, column: _Column, *given: Any, order_by: _Column | Sequence[_Column], **options: Any
    ) -> pl.Expr: ...
    @overload
    def __call__(
        self, column: _Column, *given: _Options.args, **options: _Options.kwargs
    ) -> pl.Expr: ...

def _like(function: Callable[Concatenate[Any, _Options], Any]) -> _Maker[_Options]: ...

adf = _like(ur.adf)
adf_phi = _like(ur.adf_phi)
bai_perron = _like(ur.bai_perron)
bierens = _like(ur.bierens)
canova_hansen = _like(ur.canova_hansen)
dfgls = _like(ur.dfgls)
ers_point_optimal = _like(ur.ers_point_optimal)
fourier_adf = _like(ur.fourier_adf)
fourier_kpss = _like(ur.fourier_kpss)
gsadf = _like(ur.gsadf)
hegy = _like(ur.hegy)
kpss = _like(ur.kpss)
kss = _like(ur.kss)
lee_strazicich = _like(ur.lee_strazicich)
leybourne_mccabe = _like(ur.leybourne_mccabe)
lopez = _like(ur.lopez)
lumsdaine_papell = _like(ur.lumsdaine_papell)
memory = _like(ur.memory)
ndiffs = _like(ur.ndiffs)
ng_perron = _like(ur.ng_perron)
nsdiffs = _like(ur.nsdiffs)
ocsb = _like(ur.ocsb)
persistence = _like(ur.persistence)
phillips_perron = _like(ur.phillips_perron)
posterior_order = _like(ur.posterior_order)
recursive_adf = _like(ur.recursive_adf)
seasonal_strength = _like(ur.seasonal_strength)
sequential_break = _like(ur.sequential_break)
trend_test = _like(ur.trend_test)
union = _like(ur.union)
variance_ratio = _like(ur.variance_ratio)
zivot_andrews = _like(ur.zivot_andrews)
