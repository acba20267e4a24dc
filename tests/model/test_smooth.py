import math

import pytest

from cvp_xl import InputError, Model, Product, curve_from_function, curve_from_points, solve


def revenue(volume):
    return volume * (50 - 0.02 * volume)


@pytest.mark.parametrize(
    "total", [revenue, lambda q: 300 * math.sqrt(q), lambda q: 40 + 9 * q + 200 * math.sin(q / 50)]
)
@pytest.mark.parametrize("tolerance", [50, 1])
def test_a_curve_stays_within_its_tolerance_and_reports_its_error(total, tolerance):
    curve = curve_from_function(total, 1000, tolerance=tolerance)
    worst = max(abs(curve.total(step / 7) - total(step / 7)) for step in range(7001))
    assert worst <= curve.largest_error * 1.001 <= tolerance * 1.001
    at = curve.largest_error_at
    assert abs(curve.total(at) - total(at)) == pytest.approx(curve.largest_error)


def test_a_parabola_takes_the_fewest_chords_and_gives_its_optimum():
    # A chord of width w misses by 0.02 w² / 4, so a tolerance of 9 allows 42 units: 24 chords.
    curve = curve_from_function(revenue, 1000, tolerance=9)
    assert len(curve.tiers) == 24
    # Marginal revenue 50 − 0.04 q meets a cost of 20 at 750, for 11,250.
    assert solve(Model([Product("A", curve.tiers, variable_cost=20)])).profit == pytest.approx(11_250, abs=9)


def test_observed_points_in_any_order():
    points = [(300, 2501), (100, 1000), (200, 2000), (400, 3000)]
    assert curve_from_points(points).tiers == ((200, 10), (300, 5.01), (400, 4.99))
    curve = curve_from_points(points, tolerance=2)
    assert (curve.tiers, curve.largest_error, curve.largest_error_at) == (((200, 10), (400, 5)), 1, 300)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: curve_from_function(math.log, 10, tolerance=1),
        lambda: curve_from_function(lambda q: math.nan, 10, tolerance=1),
        lambda: curve_from_function(lambda q: q + 100 * (q > 3.3), 10, tolerance=1),
        lambda: curve_from_function(revenue, 0, tolerance=1),
        lambda: curve_from_function(revenue, 1000, tolerance=0),
        lambda: curve_from_points([(1, 2), (1, 3)]),
        lambda: curve_from_points([(-1, 2)]),
        lambda: curve_from_points([]),
    ],
)
def test_what_cannot_be_cut_into_segments_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()
