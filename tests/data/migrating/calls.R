# Makes from_r.csv, with what R gives for each call in docs/migrating.md.
# Run it in this folder: Rscript calls.R
# R 4.2.2, urca 1.3-3, tseries 0.10-53, forecast 8.20, uroot 2.1-2, strucchange 1.5-3, plm 2.6-2
for (name in c("urca", "tseries", "forecast", "uroot", "strucchange", "plm")) library(name, character.only = TRUE)

y <- read.csv("../textbook/nile.csv")$flow
data <- as.matrix(read.csv("../textbook/denmark.csv")[-1])
months <- ts(log(read.csv("../textbook/air_passengers.csv")$passengers), frequency = 12)
panel <- pdata.frame(read.csv("../../../docs/guides/data/penn_world.csv"), c("country", "year"))
panel$y <- panel$prices
panel$x <- panel$income

figures <- list(
  ur.df = sapply(c("none", "drift", "trend"), function(type) ur.df(y, type, lags = 4)@teststat[1]),
  ur.df_phi = c(ur.df(y, "drift", lags = 4)@teststat[2], ur.df(y, "trend", lags = 4)@teststat[2:3]),
  ur.pp = ur.pp(y, "Z-tau", "constant")@teststat,
  ur.kpss = c(ur.kpss(y, "mu")@teststat, ur.kpss(y, "tau")@teststat),
  ur.ers = c(ur.ers(y, "DF-GLS", "constant")@teststat, ur.ers(y, "DF-GLS", "trend")@teststat),
  ur.ers_p = c(ur.ers(y, "P-test", lag.max = 1)@teststat, ur.ers(y, "P-test")@teststat),
  ur.za = sapply(c("intercept", "trend", "both"), function(model) ur.za(y, model, lag = 2)@teststat),
  ur.za_date = ur.za(y, "intercept", lag = 2)@bpoint,
  ca.jo_trace = sapply(c("const", "none", "trend"), function(e) rev(ca.jo(data, "trace", e, K = 2)@teststat)),
  ca.jo = rev(ca.jo(data, ecdet = "const", K = 2)@teststat),
  cajorls = cajorls(ca.jo(data, ecdet = "const", K = 2), r = 1)$beta,
  adf.test = adf.test(y)$statistic,
  pp.test = pp.test(y)$statistic,
  kpss.test = c(kpss.test(y)$statistic, kpss.test(y, "Trend")$statistic),
  po.test = po.test(data)$statistic,
  ndiffs = sapply(c("kpss", "adf", "pp"), function(test) apply(data, 2, ndiffs, test = test)),
  nsdiffs = c(nsdiffs(months), nsdiffs(months, test = "ocsb")),
  ocsb.test = ocsb.test(months)$statistic,
  hegy.test = hegy.test(months, pvalue = "raw")$statistics[c("t_1", "t_2", "F_2:12", "F_1:12")],
  ch.test = ch.test(months, type = "trigonometric", pvalue = "raw")$statistics["joint"],
  breakpoints = breakpoints(y ~ 1)$breakpoints,
  purtest_llc = purtest(panel$y, test = "levinlin", exo = "intercept", lags = 1)$statistic$statistic,
  purtest_ips = purtest(panel$y, test = "ips", exo = "intercept", lags = 1, dfcor = TRUE)$statistic$statistic,
  purtest_hadri = purtest(panel$y, test = "hadri", exo = "intercept", Hcons = FALSE, dfcor = TRUE)$statistic$statistic,
  cipstest = cipstest(panel$y, lags = 1, type = "drift", truncated = TRUE)$statistic,
  pcdtest = pcdtest(panel$y)$statistic,
  pmg = coef(pmg(y ~ x, panel, model = "mg"))["x"],
  pmg_cmg = coef(pmg(y ~ x, panel, model = "cmg"))["x"]
)
values <- sapply(figures, function(each) paste(sprintf("%.12g", each), collapse = " "))
write.csv(data.frame(call = names(figures), values), "from_r.csv", row.names = FALSE, quote = FALSE)
