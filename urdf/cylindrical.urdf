<?xml version="1.0"?>
<robot name="cylindrical">
  <!-- Written by mouse-arm urdf. Edit the rig file, not this. -->
  <material name="graphite">
    <color rgba="0.3 0.32 0.36 1" />
  </material>
  <material name="aluminium">
    <color rgba="0.78 0.8 0.83 1" />
  </material>
  <material name="blue">
    <color rgba="0.13 0.42 0.75 1" />
  </material>
  <material name="orange">
    <color rgba="0.95 0.52 0.1 1" />
  </material>
  <link name="base_link">
    <visual name="pedestal">
      <origin xyz="0 0 -0.11627" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.041645" length="0.232541" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="foot">
      <origin xyz="0 0 -0.24365" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.249871" length="0.022211" />
      </geometry>
      <material name="graphite" />
    </visual>
    <collision name="base_link-pedestal-1">
      <origin xyz="0 0 -0.19023" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.041645" length="0.084631" />
      </geometry>
    </collision>
    <collision name="base_link-foot-2">
      <origin xyz="0 0 -0.24365" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.249871" length="0.022211" />
      </geometry>
    </collision>
  </link>
  <link name="waist_link">
    <inertial>
      <origin xyz="0 0 0.0625" rpy="0 0 0" />
      <mass value="1.5" />
      <inertia ixx="0.00253333277" ixy="0" ixz="0" iyy="0.00253333277" iyz="0" izz="0.00058020777" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.052751" length="0.08329" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.0625" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.169422" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="column">
      <origin xyz="0 0 0.3409" rpy="0 0 0" />
      <geometry>
        <box size="0.06108 0.06108 0.542854" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="waist_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.052751" length="0.08329" />
      </geometry>
    </collision>
    <collision name="waist_link-strut-2">
      <origin xyz="0 0 0.0625" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.169422" />
      </geometry>
    </collision>
    <collision name="waist_link-column-3">
      <origin xyz="0 0 0.3409" rpy="0 0 0" />
      <geometry>
        <box size="0.06108 0.06108 0.542854" />
      </geometry>
    </collision>
  </link>
  <link name="lift_link">
    <inertial>
      <origin xyz="0.03625 0 0" rpy="0 0 0" />
      <mass value="0.8" />
      <inertia ixx="0.000309444144" ixy="0" ixz="0" iyy="0.000659860811" iyz="0" izz="0.000659860811" />
    </inertial>
    <visual name="carriage">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.094396 0.094396 0.111054" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.03625 0 0" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.116922" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="strut">
      <origin xyz="0.0725 0 -0.11025" rpy="3.14159 0 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.264922" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="sleeve">
      <origin xyz="0.0725 0 -0.2205" rpy="-1.5708 0 0" />
      <geometry>
        <box size="0.072185 0.072185 0.111054" />
      </geometry>
      <material name="blue" />
    </visual>
    <collision name="lift_link-carriage-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.094396 0.094396 0.111054" />
      </geometry>
    </collision>
    <collision name="lift_link-strut-2">
      <origin xyz="0.03625 0 0" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.116922" />
      </geometry>
    </collision>
    <collision name="lift_link-strut-3">
      <origin xyz="0.0725 0 -0.11025" rpy="3.14159 0 0" />
      <geometry>
        <cylinder radius="0.024987" length="0.264922" />
      </geometry>
    </collision>
    <collision name="lift_link-sleeve-4">
      <origin xyz="0.0725 0 -0.2205" rpy="-1.5708 0 0" />
      <geometry>
        <box size="0.072185 0.072185 0.111054" />
      </geometry>
    </collision>
  </link>
  <link name="reach_link">
    <inertial>
      <origin xyz="0 0.11025 0" rpy="0 0 0" />
      <mass value="0.6" />
      <inertia ixx="0.002663095608" ixy="0" ixz="0" iyy="0.000232083108" iyz="0" izz="0.002663095608" />
    </inertial>
    <visual name="boom">
      <origin xyz="0 0.2205 -0.15381" rpy="0 0 0" />
      <geometry>
        <box size="0.044422 0.044422 0.97183" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="reach_link-boom-1">
      <origin xyz="0 0.2205 -0.15381" rpy="0 0 0" />
      <geometry>
        <box size="0.044422 0.044422 0.97183" />
      </geometry>
    </collision>
  </link>
  <link name="wrist_link">
    <inertial>
      <origin xyz="0.0007 0 0.2793" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="0.00523075637" ixy="0" ixz="-3.5378e-05" iyy="0.0052332717" iyz="0" izz="7.987637e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0.3321" rpy="0 0 3.14159" />
      <geometry>
        <cylinder radius="0.038869" length="0.08329" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.35987" rpy="0 0 3.14159" />
      <geometry>
        <cylinder radius="0.024987" length="0.099949" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="strut">
      <origin xyz="0.014 0 0.38763" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.024987" length="0.072422" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="palm">
      <origin xyz="0.028 0 0.40429" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.133265 0.055527 0.033316" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.028 0.05275 0.48758" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.016658 0.038869 0.133265" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.028 -0.05275 0.48758" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.016658 0.038869 0.133265" />
      </geometry>
      <material name="orange" />
    </visual>
    <collision name="wrist_link-hub-1">
      <origin xyz="0 0 0.3321" rpy="0 0 3.14159" />
      <geometry>
        <cylinder radius="0.038869" length="0.08329" />
      </geometry>
    </collision>
    <collision name="wrist_link-strut-2">
      <origin xyz="0 0 0.35987" rpy="0 0 3.14159" />
      <geometry>
        <cylinder radius="0.024987" length="0.099949" />
      </geometry>
    </collision>
    <collision name="wrist_link-strut-3">
      <origin xyz="0.014 0 0.38763" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.024987" length="0.072422" />
      </geometry>
    </collision>
    <collision name="wrist_link-palm-4">
      <origin xyz="0.028 0 0.40429" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.133265 0.055527 0.033316" />
      </geometry>
    </collision>
    <collision name="wrist_link-finger-5">
      <origin xyz="0.028 0.05275 0.48758" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.016658 0.038869 0.133265" />
      </geometry>
    </collision>
    <collision name="wrist_link-finger-6">
      <origin xyz="0.028 -0.05275 0.48758" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.016658 0.038869 0.133265" />
      </geometry>
    </collision>
  </link>
  <link name="flange" />
  <link name="tool0" />
  <joint name="waist" type="revolute">
    <parent link="base_link" />
    <child link="waist_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="3.3161255787892263" effort="20" velocity="0.261799388" />
  </joint>
  <joint name="lift" type="prismatic">
    <parent link="waist_link" />
    <child link="lift_link" />
    <origin xyz="0 0 0.125" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="0.4318" effort="400" velocity="0.03" />
  </joint>
  <joint name="reach" type="prismatic">
    <parent link="lift_link" />
    <child link="reach_link" />
    <origin xyz="0.0725 0 0" rpy="-1.570796326795 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="0.5842" effort="400" velocity="0.03" />
  </joint>
  <joint name="wrist" type="revolute">
    <parent link="reach_link" />
    <child link="wrist_link" />
    <origin xyz="0 0.2205 0" rpy="0 0 1.570796326795" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="5.235987755982989" effort="2" velocity="0.523598776" />
  </joint>
  <joint name="wrist_link-flange" type="fixed">
    <parent link="wrist_link" />
    <child link="flange" />
    <origin xyz="0.028 0 0.532" rpy="0 0 0" />
  </joint>
  <joint name="flange-tool0" type="fixed">
    <parent link="flange" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
</robot>
