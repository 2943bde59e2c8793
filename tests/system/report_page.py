"""What the tests of the report share: writing it, and using it in a browser."""

import shutil
import subprocess
import unittest

from browser import CHROMIUM, DESKTOP, Browser
from sample_plans import SamplePlanTest

needs_pdftotext = unittest.skipUnless(shutil.which("pdftotext"), "poppler-utils is not installed")


class ReportTest(SamplePlanTest):
    def write_report(self, **options):
        page = self.folder / "report.html"
        self.haulplan("report", "--id", 1, "--output", page, **options)
        return page


@unittest.skipUnless(CHROMIUM, "chromium is not installed")
class PageTest(ReportTest):
    browser = None

    @classmethod
    def setUpClass(cls):
        """The classes of one module share a browser."""
        if not PageTest.browser:
            PageTest.browser = Browser()
            unittest.addModuleCleanup(PageTest.close_browser)
            # No time on the page may depend on where it is read.
            cls.browser.call("Emulation.setTimezoneOverride", timezoneId="Asia/Kathmandu")

    @staticmethod
    def close_browser():
        PageTest.browser.close()
        PageTest.browser = None

    def open_report(self, tab=None, width=DESKTOP, **options):
        self.page = self.write_report(**options)
        self.browser.open(self.page, width)
        if tab:
            self.go(tab)

    def tearDown(self):
        """Whatever a test did, the page made no complaint and asked for nothing but itself."""
        self.assertEqual(self.browser.complaints(), [])
        self.assertEqual(self.browser.requests(), [self.page.as_uri()])

    def go(self, tab):
        self.browser.click("#tabs a", tab)
        self.assertEqual(self.text("#tabs [aria-current=true]"), tab)

    def texts(self, selector):
        return self.browser.texts(selector)

    def text(self, selector):
        found, = self.texts(selector)
        return found

    def search(self, query):
        self.browser.evaluate("document.getElementById('search').select()")
        self.browser.call("Input.insertText", text=query)
        return self.text("#found").removesuffix(" Show all")

    def printed_pages(self):
        """The text of each page that the browser prints, with white space made plain."""
        text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=self.browser.pdf(),
                              capture_output=True, check=True).stdout.decode()
        return [" ".join(page.split()) for page in text.split("\f")[:-1]]
