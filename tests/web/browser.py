"""The live page in headless Chromium, against real RTIs and federates."""

import json
import os
import re
import shutil
import subprocess
import sys
import unittest

from selenium import webdriver
from selenium.common.exceptions import TimeoutException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

BUILD = os.environ["TREATY_BUILD"]
EXAMPLES = os.path.join(os.environ["TREATY_SOURCE"], "examples/run")
MARKUP = "<img src=x onerror=alert(1)>\"'&amp;"
PATIENCE = 60


def open_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in (
        "headless",
        "disable-gpu",
        "disable-quic",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
        "no-first-run",
        "window-size=1440,900",
    ):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class LivePage(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        """No script failed, and the policy blocked nothing. Failed requests are in order."""
        self.browser.get("about:blank")
        log = self.browser.get_log("browser")
        self.assertEqual([entry for entry in log if entry["source"] != "network"], [])

    def start(self, *command, **settings):
        process = subprocess.Popen(
            command,
            env=os.environ | settings,
            text=True,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def await_line(self, process, pattern):
        for line in process.stdout:
            if found := re.search(pattern, line):
                return found[0]
        self.fail(f"{process.args} ended without {pattern}")

    def open_rti(self):
        listen = "--listen=tcp://127.0.0.1:0"
        self.rti = self.start(f"{BUILD}/treaty", "rti", "--web", "--tree-depth=1", listen)
        self.endpoint = self.await_line(self.rti, r"tcp://\S+")
        self.browser.get(self.await_line(self.rti, r"http://\S+"))

    def scene(self, *arguments, federation="scene", name="scene", founders=1):
        return self.start(
            f"{BUILD}/tests/web/scene",
            *arguments,
            TREATY_RTI=self.endpoint,
            TREATY_FEDERATION=federation,
            TREATY_NAME=name,
            TREATY_FOUNDERS=str(founders),
        )

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter((each) => each.checkVisibility()).map((each) => each.textContent)",
            selector,
        )

    def wait(self, condition):
        WebDriverWait(self.browser, PATIENCE, 0.05).until(lambda _: condition())

    def see(self, selector, part):
        try:
            self.wait(lambda: any(part in text for text in self.texts(selector)))
        except TimeoutException:
            self.fail(f"{selector} has {self.texts(selector)}, not {part!r}")

    def picture(self):
        return self.browser.execute_async_script(
            "requestAnimationFrame(() => arguments[0](canvas.toDataURL()))"
        )

    def click_middle_of_map(self):
        self.picture()
        ActionChains(self.browser).click(self.find("canvas")).perform()

    def test_a_click_shows_decoded_values(self):
        self.open_rti()
        self.scene()
        self.see("#legend", "Probe.Lander")
        self.see("#map-note", "2 objects have no finite position")
        self.see("#fom", "Ledger")
        self.click_middle_of_map()
        self.see("#inspector dt", "position")
        values = dict(zip(self.texts("#inspector dt"), self.texts("#inspector dd"), strict=True))
        self.assertRegex(values["position"], r"^\{x: 0(\.0)?, y: 0(\.0)?, z: 7\.25\}$")
        self.assertEqual(values["serial"], str(2**63 - 1))
        self.assertEqual(values["range"], '"-Infinity"')
        self.assertEqual(values["legs"], "no value")
        self.assertEqual(values["image"], "100,000 bytes: too large to show")

        # A class that is switched off cannot be hit, but the keyboard reaches the others.
        self.find('#legend [data-name="Probe.Lander"]').click()
        self.click_middle_of_map()
        self.see("#inspector", "Click an object")
        self.find("canvas").send_keys(Keys.ARROW_RIGHT)
        self.see("#inspector h2", "west")

    def test_the_holder_is_named_and_names_stay_text(self):
        self.open_rti()
        self.scene(federation=MARKUP, name=MARKUP, founders=2)
        self.see("#welcome", "The founders are meeting")
        self.see("#welcome", f"So far 1: {MARKUP}")
        self.scene("follow", federation=MARKUP, name="follower", founders=2)
        self.see("#holder", f"{MARKUP} has held time up for")
        self.assertEqual(self.texts("#federations a"), [MARKUP])
        self.assertEqual(self.texts(".federate > :first-child"), [MARKUP, "follower"])
        self.assertEqual(self.texts(".holds > :first-child"), [MARKUP])
        self.see("#legend", "Probe.Lander")
        self.click_middle_of_map()
        self.see("#inspector h2", MARKUP)
        self.see("#inspector dd", json.dumps(MARKUP))
        self.assertEqual(self.browser.find_elements(By.CSS_SELECTOR, "[onerror], main img"), [])

    def test_federations_come_and_go(self):
        self.open_rti()
        self.see("#welcome", "No federation is running")
        self.scene(federation="first")
        self.see("#legend", "Probe")
        second = self.scene("crowd", "30000", federation="second")
        self.await_line(second, "ready")
        self.see("#federations", "second")
        self.find("#federations a:last-child").click()
        self.see("#map-note", "of 30,003 objects")
        second.terminate()
        self.see("#notice", "The federation has ended")
        self.find("#federations a:first-child").click()
        self.see("#state", "Live")
        self.see("#legend", "Probe")
        self.assertNotIn("Dust", self.texts("#legend")[0])
        self.rti.terminate()
        self.see("#state", "Disconnected")
        self.see("#legend", "Probe")

    def test_watching_tileworld_changes_no_digest(self):
        game = (EXAMPLES, "tileworld", "--steps=250", "--json")
        alone = json.loads(self.await_line(self.start(*game, "--sequential"), r"\{.*"))
        watched = self.start(*game, "--web", "--pace=0.04")
        self.browser.get(self.await_line(watched, r"http://\S+"))
        self.see("#legend", "Agent32")
        self.assertEqual(len(self.texts(".clp")), 7)
        self.find("canvas").send_keys(Keys.ARROW_RIGHT)
        self.see("#inspector dt", "score")
        before = self.picture()
        self.wait(lambda: self.picture() != before)
        self.assertEqual(json.loads(self.await_line(watched, r"\{.*"))["digest"], alone["digest"])
        self.assertEqual(watched.wait(PATIENCE), 0)
        self.see("#notice", "last picture")


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    failed = len({test.id() for test, _ in result.failures + result.errors})
    print(f"{max(result.testsRun - failed, 0)} passed, {failed} failed")
    sys.exit(not result.wasSuccessful())
