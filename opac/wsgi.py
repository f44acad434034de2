"""The site as a WSGI application, for servers other than `miniopac serve`."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "opac.settings")
application = get_wsgi_application()
