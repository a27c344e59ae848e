<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-overfly">
    <comment>Overfly terrain dataset</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="overfly"/>
    <glob pattern="*.overfly"/>
    <!-- An SQLite file with our application id. It must outrank SQLite's own magic. -->
    <magic priority="70">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="OVFY"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
