"""A tour: how often to difference real series, their tests, a large panel, and breaks."""

import time

import numpy as np
import unitroot as ur

panel = ur.datasets.nelson_plosser()
print("Nelson and Plosser's 14 annual US series, in logs but for the interest rate.\n")
print(ur.posterior_order(panel, trend="ct"), end="\n\n")
for test in (ur.adf, ur.phillips_perron, ur.kpss):
    print(test(panel, trend="ct"), end="\n\n")

walks = ur.simulate.ARIMA(d=1).sample(nobs=500, count=100_000)
print("100,000 simulated random walks of 500 values:")
for test in (ur.adf, ur.phillips_perron, ur.kpss):
    start = time.perf_counter()
    result = test(walks)
    seconds = time.perf_counter() - start
    print(
        f"  {test.__name__:<16}{seconds:6.2f} s, rejects its null for {result.reject().mean():.1%}"
    )
start = time.perf_counter()
orders = ur.posterior_order(walks).order
seconds = time.perf_counter() - start
print(f"  {'posterior_order':<16}{seconds:6.2f} s, finds order 1 for {np.mean(orders == 1):.1%}")

print("\nIs there a break in real GNP per head?\n")
gnp = "real_gnp_per_capita"
for test in (ur.recursive_adf, ur.sequential_break, ur.zivot_andrews):
    print(test(panel.select(gnp), lags=1)[gnp], end="\n\n")
