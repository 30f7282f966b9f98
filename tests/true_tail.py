"""The chi-squared upper tail from mpmath."""

import mpmath as mp


def true_log_tail(x, df):
    with mp.workdps(40):
        a, y = mp.mpf(df) / 2, mp.mpf(x) / 2
        if df <= 2000:
            return float(mp.log(mp.gammainc(a, y, mp.inf, regularized=True)))
        # mpmath's series stalls at large df, so integrate the density away from the mode instead.
        way = 1 if y >= a else -1
        scale = 1 / (abs(1 - a / y) + 1 / mp.sqrt(a))
        points = sorted({max(y + way * scale * k, 0) for k in (0, 1, 3, 10, 30, 100)})
        area = mp.quad(lambda t: mp.exp((a - 1) * mp.log(t / y) - (t - y)), points)
        log_area = mp.log(area) + (a - 1) * mp.log(y) - y - mp.loggamma(a)
        return float(log_area if way == 1 else mp.log1p(-mp.exp(log_area)))
