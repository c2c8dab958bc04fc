<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/dipole/centre">
    <file>admin.css</file>
    <file>admin.js</file>
    <file>icon.svg</file>
    <file>index.html</file>
    <file>sections.js</file>
    <file>widgets.js</file>
  </gresource>
</gresources>
