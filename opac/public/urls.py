from django.urls import path

from opac.public import appearance

urlpatterns = [
    path("library.css", appearance.colours, name="colours"),
    path("logo", appearance.logo, name="logo"),
    path("language/<slug:code>", appearance.language, name="language"),
]
