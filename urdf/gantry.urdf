<?xml version="1.0"?>
<robot name="gantry">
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
      <origin xyz="0 0 -0.10159" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.021562" length="0.203177" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="foot">
      <origin xyz="0 0 -0.20893" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.129375" length="0.0115" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="column">
      <origin xyz="0 0 0.25" rpy="0 0 0" />
      <geometry>
        <box size="0.031625 0.031625 0.5575" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="base_link-pedestal-1">
      <origin xyz="0 0 -0.1367" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.021562" length="0.132955" />
      </geometry>
    </collision>
    <collision name="base_link-foot-2">
      <origin xyz="0 0 -0.20893" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.129375" length="0.0115" />
      </geometry>
    </collision>
  </link>
  <link name="lift_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="1" />
      <inertia ixx="0.00013225" ixy="0" ixz="0" iyy="0.00013225" iyz="0" izz="0.00013225" />
    </inertial>
    <visual name="carriage">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.048875 0.048875 0.0575" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="rail">
      <origin xyz="0.25 0.0575 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.031625 0.031625 0.5575" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0.02875 0" rpy="-1.5708 -1.5708 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.0575" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="lift_link-rail-1">
      <origin xyz="0.3189 0.0575 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.031625 0.031625 0.419707" />
      </geometry>
    </collision>
    <collision name="lift_link-strut-2">
      <origin xyz="0 0.05161 0" rpy="-1.5708 -1.5708 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.011788" />
      </geometry>
    </collision>
  </link>
  <link name="traverse_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.5" />
      <inertia ixx="6.6125e-05" ixy="0" ixz="0" iyy="6.6125e-05" iyz="0" izz="6.6125e-05" />
    </inertial>
    <visual name="carriage">
      <origin xyz="0.0575 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.048875 0.048875 0.0575" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.02875 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <cylinder radius="0.012937" length="0.0575" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="traverse_link-carriage-1">
      <origin xyz="0.0575 0 0" rpy="0 0 0" />
      <geometry>
        <box size="0.048875 0.048875 0.0575" />
      </geometry>
    </collision>
    <collision name="traverse_link-strut-2">
      <origin xyz="0.03923 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <cylinder radius="0.012937" length="0.036542" />
      </geometry>
    </collision>
  </link>
  <link name="pitch_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.15" />
      <inertia ixx="1.98375e-05" ixy="0" ixz="0" iyy="1.98375e-05" iyz="0" izz="1.98375e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.020125" length="0.043125" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0.02325 0" rpy="-1.5708 0 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.0695" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="pitch_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.020125" length="0.043125" />
      </geometry>
    </collision>
    <collision name="pitch_link-strut-2">
      <origin xyz="0 0.02325 0" rpy="-1.5708 0 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.0695" />
      </geometry>
    </collision>
  </link>
  <link name="roll_link">
    <inertial>
      <origin xyz="0 0 0.075" rpy="0 0 0" />
      <mass value="0.15" />
      <inertia ixx="0.0003010875" ixy="0" ixz="0" iyy="0.0003010875" iyz="0" izz="1.98375e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0.0465" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.020125" length="0.043125" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.06087" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.05175" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="palm">
      <origin xyz="0 0 0.08387" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.069 0.02875 0.01725" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0 0.02731 0.127" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.008625 0.020125 0.069" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0 -0.02731 0.127" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.008625 0.020125 0.069" />
      </geometry>
      <material name="orange" />
    </visual>
    <collision name="roll_link-hub-1">
      <origin xyz="0 0 0.0465" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.020125" length="0.043125" />
      </geometry>
    </collision>
    <collision name="roll_link-strut-2">
      <origin xyz="0 0 0.06087" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.012937" length="0.05175" />
      </geometry>
    </collision>
    <collision name="roll_link-palm-3">
      <origin xyz="0 0 0.08387" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.069 0.02875 0.01725" />
      </geometry>
    </collision>
    <collision name="roll_link-finger-4">
      <origin xyz="0 0.02731 0.127" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.008625 0.020125 0.069" />
      </geometry>
    </collision>
    <collision name="roll_link-finger-5">
      <origin xyz="0 -0.02731 0.127" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.008625 0.020125 0.069" />
      </geometry>
    </collision>
  </link>
  <link name="flange" />
  <link name="tool0" />
  <joint name="lift" type="prismatic">
    <parent link="base_link" />
    <child link="lift_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="0.5" effort="500" velocity="0.03" />
  </joint>
  <joint name="traverse" type="prismatic">
    <parent link="lift_link" />
    <child link="traverse_link" />
    <origin xyz="0 0 0" rpy="1.570796326795 0 1.570796326795" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="0.5" effort="500" velocity="0.03" />
  </joint>
  <joint name="pitch" type="revolute">
    <parent link="traverse_link" />
    <child link="pitch_link" />
    <origin xyz="0 0 0" rpy="1.570796326795 0 1.570796326795" />
    <axis xyz="0 0 1" />
    <limit lower="-2.0943951023931953" upper="2.0943951023931953" effort="4" velocity="0.523598776" />
  </joint>
  <joint name="roll" type="revolute">
    <parent link="pitch_link" />
    <child link="roll_link" />
    <origin xyz="0 0 0" rpy="-1.570796326795 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="2" velocity="0.523598776" />
  </joint>
  <joint name="roll_link-flange" type="fixed">
    <parent link="roll_link" />
    <child link="flange" />
    <origin xyz="0 0 0.15" rpy="0 0 0" />
  </joint>
  <joint name="flange-tool0" type="fixed">
    <parent link="flange" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
</robot>
