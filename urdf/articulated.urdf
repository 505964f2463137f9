<?xml version="1.0"?>
<robot name="articulated">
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
      <origin xyz="0 0 -0.20481" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.014993" length="0.409625" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="foot">
      <origin xyz="0 0 -0.41362" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.089956" length="0.007996" />
      </geometry>
      <material name="graphite" />
    </visual>
    <collision name="base_link-pedestal-1">
      <origin xyz="0 0 -0.2237" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.014993" length="0.371843" />
      </geometry>
    </collision>
    <collision name="base_link-foot-2">
      <origin xyz="0 0 -0.41362" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.089956" length="0.007996" />
      </geometry>
    </collision>
  </link>
  <link name="waist_link">
    <inertial>
      <origin xyz="0 0 0.015" rpy="0 0 0" />
      <mass value="0.1" />
      <inertia ixx="9.349e-06" ixy="0" ixz="0" iyy="9.349e-06" iyz="0" izz="1.849e-06" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.018991" length="0.029985" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.015" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.008996" length="0.045992" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="waist_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.018991" length="0.029985" />
      </geometry>
    </collision>
    <collision name="waist_link-strut-2">
      <origin xyz="0 0 0.015" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.008996" length="0.045992" />
      </geometry>
    </collision>
  </link>
  <link name="shoulder_link">
    <inertial>
      <origin xyz="0.1 0 0" rpy="0 0 0" />
      <mass value="0.1" />
      <inertia ixx="1.849e-06" ixy="0" ixz="0" iyy="0.0003351823333" iyz="0" izz="0.0003351823333" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.013993" length="0.029985" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.1 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.008996" length="0.215992" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="shoulder_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.013993" length="0.029985" />
      </geometry>
    </collision>
    <collision name="shoulder_link-strut-2">
      <origin xyz="0.1 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.008996" length="0.215992" />
      </geometry>
    </collision>
  </link>
  <link name="elbow_link">
    <inertial>
      <origin xyz="0.1 0 0" rpy="0 0 0" />
      <mass value="0.1" />
      <inertia ixx="1.849e-06" ixy="0" ixz="0" iyy="0.0003351823333" iyz="0" izz="0.0003351823333" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.013993" length="0.029985" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.07401 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.008996" length="0.164018" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="palm">
      <origin xyz="0.15402 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.047976 0.01999 0.011994" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.18401 0.01899 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.005997 0.013993 0.047976" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.18401 -0.01899 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.005997 0.013993 0.047976" />
      </geometry>
      <material name="orange" />
    </visual>
    <collision name="elbow_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.013993" length="0.029985" />
      </geometry>
    </collision>
    <collision name="elbow_link-strut-2">
      <origin xyz="0.07401 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.008996" length="0.164018" />
      </geometry>
    </collision>
    <collision name="elbow_link-palm-3">
      <origin xyz="0.15402 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.047976 0.01999 0.011994" />
      </geometry>
    </collision>
    <collision name="elbow_link-finger-4">
      <origin xyz="0.18401 0.01899 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.005997 0.013993 0.047976" />
      </geometry>
    </collision>
    <collision name="elbow_link-finger-5">
      <origin xyz="0.18401 -0.01899 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.005997 0.013993 0.047976" />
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
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="0.88" velocity="7.85398163" />
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="waist_link" />
    <child link="shoulder_link" />
    <origin xyz="0 0 0.03" rpy="-1.570796326795 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="0.88" velocity="7.85398163" />
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="shoulder_link" />
    <child link="elbow_link" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="0.88" velocity="7.85398163" />
  </joint>
  <joint name="elbow_link-flange" type="fixed">
    <parent link="elbow_link" />
    <child link="flange" />
    <origin xyz="0.2 0 0" rpy="0 0 0" />
  </joint>
  <joint name="flange-tool0" type="fixed">
    <parent link="flange" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
</robot>
