from django.contrib import admin
from django.urls import include, path

from opac import error_pages
from opac.running.health import health
from opac.security.first_account import first_account
from opac.security.policy import robots

admin.autodiscover()

urlpatterns = [
    path("admin/first-account/<token>/", first_account, name="first_account"),
    path("admin/", admin.site.urls),
    path("health", health, name="health"),
    path("robots.txt", robots),
    path("", include("opac.protocols.urls")),
    path("", include("opac.public.urls")),
]

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_error
