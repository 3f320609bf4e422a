<?xml version="1.0"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>one-eats-at-a-time</id>
    <formula><all-paths><globally>
      <integer-le>
        <tokens-count><place>eats0</place><place>eats1</place><place>eats2</place></tokens-count>
        <integer-constant>1</integer-constant>
      </integer-le>
    </globally></all-paths></formula>
  </property>
  <property>
    <id>meals-go-on</id>
    <formula><all-paths><globally><finally>
      <is-fireable><transition>done0</transition><transition>done1</transition><transition>done2</transition></is-fireable>
    </finally></globally></all-paths></formula>
  </property>
</property-set>
