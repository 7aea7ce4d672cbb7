"""QuantLib's prices, as an outside check and a speed baseline."""

import QuantLib as ql

TODAY, DAYS = ql.Date(1, 1, 2020), ql.Actual365Fixed()


def _option(payoff, spot, growth, volatility, rate, years):
    ql.Settings.instance().evaluationDate = TODAY
    payout, interest = (
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, r, DAYS)) for r in (rate - growth, rate)
    )
    surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, DAYS)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(spot), payout, interest, ql.BlackVolTermStructureHandle(surface)
    )
    return ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + 365 * years)), process


def first_passage(assets, barrier, *, growth, volatility, rate, horizon):
    """Value 1 paid at the barrier for each asset value, reusing one option and engine."""
    spot = ql.SimpleQuote(barrier)
    payoff = ql.CashOrNothingPayoff(ql.Option.Put, barrier, 1)
    option, process = _option(payoff, spot, growth, volatility, rate, horizon)
    option.setPricingEngine(ql.AnalyticDigitalAmericanEngine(process))
    values = []
    for value in assets:
        spot.setValue(value)
        values.append(option.NPV())
    return values


def american_put(steps):
    payoff = ql.PlainVanillaPayoff(ql.Option.Put, 100)
    option, process = _option(payoff, ql.SimpleQuote(100), 0.02, 0.06, 0.02, 5)
    option.setPricingEngine(ql.BinomialVanillaEngine(process, "crr", steps))
    return option.NPV()
