"""Banks whose true parameters are known, valued week by week through the public model.

``python -m tests.calibration.simulate`` rewrites the example files that ship with the library.
"""

import itertools

import numpy as np
import pandas as pd

from cocolib import calibration, tailrisk

MATURITIES = {"deposits": 1.0, "short_term_debt": 0.5, "long_term_debt": 5.0}
REGIONAL = {"volatility": 0.05, "intensity": 0.3, "exponent": 7, "mix": (0.75, 0.05, 0.20)}
DEALER = {"volatility": 0.035, "intensity": 0.1, "exponent": 9, "mix": (0.40, 0.30, 0.30)}
COUPON, DIVIDEND, BOOK_ASSETS = 0.03, 0.006, 1.1  # the last is per unit of debt


def yields(years):
    """Return a yield curve, in percent, for each Friday. Its level wanders round 4%."""
    fridays = pd.date_range("2031-01-01", f"{2030 + years}-12-31", freq="W-FRI", name="date")
    shocks = np.random.default_rng(0).normal(0, 0.1, len(fridays))
    level = 4 + np.array(list(itertools.accumulate(shocks, lambda old, new: 0.99 * old + new)))
    return pd.DataFrame({"y3m": level - 0.3, "y1y": level, "y5y": level + 0.6}, fridays).round(2)


def model_bank(debt, rate, volatility, intensity, exponent, mix):
    return tailrisk.Bank(
        volatility=volatility,
        risk_free_rate=rate,
        payout_rate=COUPON / BOOK_ASSETS + DIVIDEND,
        jumps=[tailrisk.Jump(intensity=intensity, exponent=exponent)],
        debts=[
            tailrisk.Debt(principal=share * debt, coupon=COUPON, maturity=years, insured=i == 0)
            for i, (share, years) in enumerate(zip(mix, MATURITIES.values(), strict=True))
        ],
    )


def asset_path(seed, weeks, volatility, intensity, exponent):
    """Return assets relative to the first week, and each week's jump. They grow by 4% a year."""
    rng = np.random.default_rng(seed)
    jumps = rng.gamma(rng.poisson(intensity / 52, weeks), 1 / exponent)
    steps = (0.04 + intensity / exponent) / 52 + rng.normal(0, volatility / 52**0.5, weeks) - jumps
    return np.exp(np.cumsum(steps) - steps[0]), jumps


def simulate(name, seed, rates, cushion, *, volatility, intensity, exponent, mix):
    """Return market values, balance sheets and the truth, or None if the bank defaults.

    Assets start at ``cushion`` times debt, which grows by 1% a quarter.
    """
    quarters = pd.date_range("2030-12-31", f"{rates.index[-1].year}-12-31", freq="QE", name="date")
    debt = pd.Series(100_000 * 1.01 ** np.arange(len(quarters)), quarters).round()
    sheets = pd.DataFrame({"bank": name, "total_assets": BOOK_ASSETS * debt})
    sheets["total_liabilities"] = debt
    for column, share in zip(MATURITIES, mix, strict=True):
        sheets[column] = share * debt
    sheets["interest_expense"] = COUPON * debt / 4
    sheets["dividends"] = DIVIDEND * sheets["total_assets"] / 4

    growth, jumps = asset_path(seed, len(rates), volatility, intensity, exponent)
    assets = cushion * debt.iloc[0] * growth
    debts = np.interp(rates.index.astype("int64"), quarters.astype("int64"), debt)
    maturity = np.dot(mix, list(MATURITIES.values()))
    values = []
    for level, owed, curve in zip(assets, debts, rates.to_numpy(), strict=True):
        rate = np.interp(maturity, [0.25, 1, 5], curve) / 100
        result = tailrisk.solve(model_bank(owed, rate, volatility, intensity, exponent, mix))
        if level <= result.default_barrier:
            return None
        values.append((result.equity(level), result.default_barrier))
    equity, barrier = np.transpose(values)
    market = pd.DataFrame({"bank": name, "market_cap": equity}, rates.index)
    truth = pd.DataFrame({"bank": name, "assets": assets, "default_barrier": barrier}, rates.index)
    truth = truth.round(2).assign(jump=jumps.round(4))
    truth = truth.assign(volatility=volatility, intensity=intensity, exponent=exponent)
    return market.round(2).reset_index(), sheets.round(2).reset_index(), truth.reset_index()


def example():
    """Return the shipped files by name. The seeds give banks that jump and survive."""
    rates = yields(8)
    banks = [
        simulate("Simulated Regional", 7, rates, 1.35, **REGIONAL),
        simulate("Simulated Dealer", 4, rates, 1.65, **DEALER),
    ]
    market, sheets, truth = (
        pd.concat(parts, ignore_index=True) for parts in zip(*banks, strict=True)
    )
    return {"market": market, "balance_sheet": sheets, "rates": rates.reset_index(), "truth": truth}


if __name__ == "__main__":
    for name, table in example().items():
        table.to_csv(calibration.example_files().market.with_name(f"{name}.csv"), index=False)
