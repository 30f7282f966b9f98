<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-powerdiv">
    <comment>PowerDiv document</comment>
    <sub-class-of type="application/json"/>
    <icon name="powerdiv"/>
    <glob pattern="*.powerdiv"/>
  </mime-type>
</mime-info>
