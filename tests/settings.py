import atexit
import os
import shutil
import tempfile

# The tests must never reach the site, or the database, that the developer's shell points at.
for _name in [name for name in os.environ if name.startswith("MINIOPAC_")]:
    del os.environ[_name]
os.environ["MINIOPAC_DATA"] = tempfile.mkdtemp(prefix="miniopac-tests-")
atexit.register(shutil.rmtree, os.environ["MINIOPAC_DATA"], ignore_errors=True)
os.environ["MINIOPAC_DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
# Playwright keeps an event loop in the thread that the tests query from.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from opac.settings import *  # noqa: E402, F403
from opac.settings import DATA_DIR, DATABASES  # noqa: E402

# The programs that tests start get a site of their own, on SQLite.
del os.environ["MINIOPAC_DATABASE_URL"]

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because the live server and the index follower use connections of their own.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "tests.sqlite3"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
