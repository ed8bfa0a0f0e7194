import pytest

pytest.register_assert_rewrite("tests.dashboard.page")
