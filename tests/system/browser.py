"""A headless Chromium that can reach nothing but loopback, and what tests do with the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from cluster import wait_for

CHROMIUM_FLAGS = [
    "--headless=new", "--disable-gpu", "--disable-dev-shm-usage", "--hide-scrollbars",
    "--no-sandbox",  # The sandbox refuses to run as root, and only our own pages are opened.
    # These rules cover IP addresses too. Names under .test stand for other sites.
    "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server", "--disable-background-networking", "--disable-component-update",
    "--disable-features=MediaRouter,NetworkTimeServiceQuerying",
]


class Browser:
    """Its methods take CSS selectors."""

    def __init__(self, flags: Sequence[str] = ()) -> None:
        options = webdriver.ChromeOptions()
        options.binary_location = "/usr/bin/chromium"
        for flag in [*CHROMIUM_FLAGS, *flags]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        options.ignore_local_proxy_environment_variables()
        self.driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)

    def open(self, url: str, width: int = 1200, height: int = 800, scheme: str = "light") -> None:
        """Uses a new tab, which has no token."""
        self.driver.switch_to.new_window("tab")
        tab = self.driver.current_window_handle
        for other in set(self.driver.window_handles) - {tab}:
            self.driver.switch_to.window(other)
            self.driver.close()
        self.driver.switch_to.window(tab)
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})
        self.driver.get(url)

    def run(self, script: str, *args: object) -> Any:
        """The result of a function's body, which may await."""
        return self.driver.execute_script(f"return (async () => {{ {script} }})()", *args)

    def find(self, selector: str) -> Any:
        wait_for(lambda: self.texts(selector), f"{selector} to be shown")
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector: str) -> list[str]:
        """Those of the elements that are shown, read at one moment."""
        return list(self.run(
            """return [...document.querySelectorAll(arguments[0])]
                .filter((found) => found.checkVisibility()).map((found) => found.textContent)""",
            selector))

    def rows(self, selector: str) -> list[dict[str, str]]:
        """The rows of a table, by the titles of its columns."""
        return list(self.run(
            """return [...document.querySelectorAll(arguments[0] + ' tbody tr')].map((row) =>
                Object.fromEntries([...row.cells].map((td) => [td.dataset.label, td.textContent])))
            """, selector))

    def expect(self, selector: str, words: str) -> None:
        try:
            wait_for(lambda: any(words in text for text in self.texts(selector)), repr(words))
        except TimeoutError as error:
            raise AssertionError(f"{selector} has {self.texts(selector)}, not {words!r}") from error

    def click(self, selector: str) -> None:
        # In one step, since a refresh may replace the element between two.
        self.find(selector)
        self.run("document.querySelector(arguments[0]).click()", selector)

    def press(self, *keys: str) -> None:
        """Types into whatever has the focus."""
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def sign_in(self, token: str) -> None:
        field = self.find("#token")
        field.clear()
        field.send_keys(token, Keys.ENTER)

    def fill_in(self, pattern: str, dataset: str, **options: object) -> None:
        """`options` are the form's other fields, by name."""
        self.find("[name=pattern]")
        self.run("document.querySelector('details').open = true")
        fields: dict[str, object] = {"dataset": dataset, **options, "pattern": pattern}
        for name, value in fields.items():
            field = self.find(f"[name={name}]")
            if field.tag_name == "select":
                Select(field).select_by_index(self.run(
                    "return [...arguments[0]].findIndex((o) => o.value === arguments[1])",
                    field, value))
            elif value is True:
                field.click()
            else:
                field.clear()
                field.send_keys(str(value))
        self.run("document.querySelector('details').open = false")

    def await_search(self) -> None:
        self.find("#cancel:disabled")

    def search(self, pattern: str, dataset: str, **options: object) -> None:
        self.fill_in(pattern, dataset, **options)
        self.press(Keys.ENTER)
        self.await_search()

    def script_errors(self) -> list[str]:
        """Exceptions and breaches of the security policy since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]

    def __enter__(self) -> Browser:
        return self

    def __exit__(self, *error: object) -> None:
        self.driver.quit()
