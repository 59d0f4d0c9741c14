# The Python package. libdir.txt tells it where the library was installed.
python_sources =
python_sources += src/bindings/python/tristar/__init__.py
python_sources += src/bindings/python/tristar/_banded.py
python_sources += src/bindings/python/tristar/_call.py
python_sources += src/bindings/python/tristar/_context.py
python_sources += src/bindings/python/tristar/_eigh.py
python_sources += src/bindings/python/tristar/_factorization.py
python_sources += src/bindings/python/tristar/_gauss.py
python_sources += src/bindings/python/tristar/_hermitian.py
python_sources += src/bindings/python/tristar/_library.py
python_sources += src/bindings/python/tristar/_matrix.py
python_sources += src/bindings/python/tristar/_pairs.py
python_sources += src/bindings/python/tristar/_scipy.py
python_sources += src/bindings/python/tristar/_selection.py
python_sources += src/bindings/python/tristar/_svd.py
python_sources += src/bindings/python/tristar/_triangle.py
python_sources += src/bindings/python/tristar/_unsymmetric.py
python_sources += src/bindings/python/tristar/py.typed
EXTRA_DIST += $(python_sources) MANIFEST.in pyproject.toml setup.py

if HAVE_PYTHON
pypackagedir = $(pythondir)/tristar
pypackage_DATA = $(python_sources)

install-data-hook:
	printf '%s\n' '$(libdir)' > '$(DESTDIR)$(pypackagedir)/libdir.txt'

uninstall-hook:
	rm -rf '$(DESTDIR)$(pypackagedir)/libdir.txt' '$(DESTDIR)$(pypackagedir)/__pycache__'
	-rmdir '$(DESTDIR)$(pypackagedir)'
endif
