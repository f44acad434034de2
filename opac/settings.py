"""Django settings, read from the MINIOPAC_* environment variables."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a clone has them beside it.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
DATA_DIR = Path(os.environ.get("MINIOPAC_DATA", "data")).resolve()

SECRET_KEY = os.environ.get("MINIOPAC_SECRET_KEY", "unset")
DEBUG = False
ALLOWED_HOSTS = ["*"]
ROOT_URLCONF = "opac.urls"

# Ours come first, so that their commands replace Django's of the same name.
INSTALLED_APPS = [
    "opac",
    "indexing",
    "catalogue",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "catalogue.sqlite3",
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            "timeout": 60,
            # A writer waits for its turn at the start, instead of failing halfway.
            "transaction_mode": "IMMEDIATE",
            "init_command": "PRAGMA journal_mode=WAL",
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "en"
LANGUAGES = [
    ("en", "English"),
    ("nl", "Nederlands"),
    ("es", "Español"),
    ("pt", "Português"),
    ("fr", "Français"),
]
LOCALE_PATHS = [_PACKAGE / "locale"]
TIME_ZONE = os.environ.get("MINIOPAC_TIME_ZONE", "UTC")

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
