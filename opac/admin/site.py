"""The admin's name and its sign-in form."""

from django.contrib import admin

from opac.security.sign_in import ThrottledSignInForm

admin.site.site_header = "Catalogue staff"
admin.site.site_title = "Catalogue staff"
admin.site.index_title = "Overview"
admin.site.login_form = ThrottledSignInForm
