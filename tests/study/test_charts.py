import pandas as pd
import pytest

from skyband.study.charts import Series, draw_lines, panels


def test_equal_series_lie_on_each_other_and_differ_without_colour():
    means = pd.DataFrame({"mean": [0.2, 0.6], "low": [0.1, 0.4], "high": [0.3, 0.8]})
    series = [Series(str(look), look, [10, 20], means) for look in range(4)]
    with panels(1, 1) as (_, grid):
        draw_lines(grid[0, 0], series, scale=100, nested=True)
    lines = [each.lines[0] for each in grid[0, 0].containers]
    for each in grid[0, 0].containers:
        assert list(each.lines[0].get_xydata().flat) == pytest.approx([10, 20, 20, 60])
        assert list(each.lines[2][0].get_segments()[1].flat) == pytest.approx([20, 40, 20, 80])
    assert len({line.get_marker() for line in lines}) == 4
    assert len({line.get_markersize() for line in lines}) == 4
