import pytest

from tests.browser.driver import CHROMIUM, FLAGS, User, serving


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        pytest.skip("no Chromium on PATH; install it or set VAPLAN_CHROMIUM")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as running:
        yield running.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture(scope="session")
def url(browser):
    with serving() as (address, _):
        yield address


@pytest.fixture
def new_user(browser, url):
    users = []

    def make(**context):
        users.append(User(browser, url, **context))
        return users[-1]

    yield make
    for user in users:
        user.context.close()
        assert user.outside == []


@pytest.fixture
def user(new_user):
    return new_user()
