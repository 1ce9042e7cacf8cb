<?xml version="1.0"?>
<ruleset name="Smokejumper">
  <file>.</file>
  <file>../crates/web/wordpress</file>
  <arg name="extensions" value="php"/>
  <rule ref="PSR12"/>
  <rule ref="Generic.PHP.RequireStrictTypes"/>
  <!-- A plugin of one file has to declare its hooks and add them. -->
  <rule ref="PSR1.Files.SideEffects">
    <exclude-pattern>wordpress/*</exclude-pattern>
  </rule>
</ruleset>
