<?xml version="1.0"?>
<robot name="ksr10">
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
      <origin xyz="0 0 -0.13149" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.011352" length="0.262988" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="foot">
      <origin xyz="0 0 -0.26602" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.068109" length="0.006054" />
      </geometry>
      <material name="graphite" />
    </visual>
    <collision name="base_link-pedestal-1">
      <origin xyz="0 0 -0.1458" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.011352" length="0.234382" />
      </geometry>
    </collision>
    <collision name="base_link-foot-2">
      <origin xyz="0 0 -0.26602" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.068109" length="0.006054" />
      </geometry>
    </collision>
  </link>
  <link name="waist_link">
    <inertial>
      <origin xyz="0 0 0.035" rpy="0 0 0" />
      <mass value="0.12" />
      <inertia ixx="5.0669548e-05" ixy="0" ixz="0" iyy="5.0669548e-05" iyz="0" izz="1.669548e-06" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.014379" length="0.022703" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.035" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.006811" length="0.082108" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="waist_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.014379" length="0.022703" />
      </geometry>
    </collision>
    <collision name="waist_link-strut-2">
      <origin xyz="0 0 0.035" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.006811" length="0.082108" />
      </geometry>
    </collision>
  </link>
  <link name="shoulder_link">
    <inertial>
      <origin xyz="0.045 0 0" rpy="0 0 0" />
      <mass value="0.1" />
      <inertia ixx="1.39129e-06" ixy="0" ixz="0" iyy="6.889129e-05" iyz="0" izz="6.889129e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.045 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.102108" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="shoulder_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
    </collision>
    <collision name="shoulder_link-strut-2">
      <origin xyz="0.045 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.102108" />
      </geometry>
    </collision>
  </link>
  <link name="elbow_link">
    <inertial>
      <origin xyz="0.0565 0 0" rpy="0 0 0" />
      <mass value="0.09" />
      <inertia ixx="1.252161e-06" ixy="0" ixz="0" iyy="9.7019661e-05" iyz="0" izz="9.7019661e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.0565 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.125108" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="elbow_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
    </collision>
    <collision name="elbow_link-strut-2">
      <origin xyz="0.0565 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.125108" />
      </geometry>
    </collision>
  </link>
  <link name="wrist_link">
    <inertial>
      <origin xyz="0.05 0 0" rpy="0 0 0" />
      <mass value="0.08" />
      <inertia ixx="1.113032e-06" ixy="0" ixz="0" iyy="6.77796987e-05" iyz="0" izz="6.77796987e-05" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.03032 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.072756" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="palm">
      <origin xyz="0.06519 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.036325 0.015135 0.009081" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.08789 0.01438 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.004541 0.010595 0.036325" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0.08789 -0.01438 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.004541 0.010595 0.036325" />
      </geometry>
      <material name="orange" />
    </visual>
    <collision name="wrist_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 -1.5708" />
      <geometry>
        <cylinder radius="0.010595" length="0.022703" />
      </geometry>
    </collision>
    <collision name="wrist_link-strut-2">
      <origin xyz="0.03032 0 0" rpy="-1.5708 0 -1.5708" />
      <geometry>
        <cylinder radius="0.006811" length="0.072756" />
      </geometry>
    </collision>
    <collision name="wrist_link-palm-3">
      <origin xyz="0.06519 0 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.036325 0.015135 0.009081" />
      </geometry>
    </collision>
    <collision name="wrist_link-finger-4">
      <origin xyz="0.08789 0.01438 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.004541 0.010595 0.036325" />
      </geometry>
    </collision>
    <collision name="wrist_link-finger-5">
      <origin xyz="0.08789 -0.01438 0" rpy="1.5708 0 1.5708" />
      <geometry>
        <box size="0.004541 0.010595 0.036325" />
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
    <limit lower="-2.356194490192345" upper="2.356194490192345" effort="3" velocity="0.34906585" />
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="waist_link" />
    <child link="shoulder_link" />
    <origin xyz="0 0 0.07" rpy="-1.570796326795 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-1.8325957145940461" upper="1.8325957145940461" effort="3" velocity="0.34906585" />
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="shoulder_link" />
    <child link="elbow_link" />
    <origin xyz="0.09 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-2.6179938779914944" upper="2.6179938779914944" effort="3" velocity="0.34906585" />
  </joint>
  <joint name="wrist" type="revolute">
    <parent link="elbow_link" />
    <child link="wrist_link" />
    <origin xyz="0.113 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-0.8726646259971648" upper="0.8726646259971648" effort="3" velocity="0.34906585" />
  </joint>
  <joint name="wrist_link-flange" type="fixed">
    <parent link="wrist_link" />
    <child link="flange" />
    <origin xyz="0.1 0 0" rpy="0 0 0" />
  </joint>
  <joint name="flange-tool0" type="fixed">
    <parent link="flange" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 1.570796326795 0" />
  </joint>
</robot>
