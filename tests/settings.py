import os
import tempfile

os.environ["MINIOPAC_DATA"] = tempfile.mkdtemp(prefix="miniopac-tests-")
# Playwright keeps an event loop in the thread that the tests query from.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from opac.settings import *  # noqa: E402, F403
from opac.settings import DATA_DIR, DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because the live server and the index follower use connections of their own.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "tests.sqlite3"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
