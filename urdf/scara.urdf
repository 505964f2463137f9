<?xml version="1.0"?>
<robot name="scara">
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
      <origin xyz="0 0 -0.0205" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.015375" length="0.041" />
      </geometry>
      <material name="graphite" />
    </visual>
    <visual name="foot">
      <origin xyz="0 0 -0.0451" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.09225" length="0.0082" />
      </geometry>
      <material name="graphite" />
    </visual>
    <collision name="base_link-foot-1">
      <origin xyz="0 0 -0.0451" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.09225" length="0.0082" />
      </geometry>
    </collision>
  </link>
  <link name="shoulder_link">
    <inertial>
      <origin xyz="0.048214286 0 0.214285714" rpy="0 0 0" />
      <mass value="0.6" />
      <inertia ixx="0.00591789502" ixy="0" ixz="-0.00247959184" iyy="0.00886241033" iyz="0" izz="0.00298485931" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019475" length="0.03075" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.15" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.3164" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="strut">
      <origin xyz="0.1125 0 0.3" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.2414" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="shoulder_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.019475" length="0.03075" />
      </geometry>
    </collision>
    <collision name="shoulder_link-strut-2">
      <origin xyz="0 0 0.15" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.3164" />
      </geometry>
    </collision>
    <collision name="shoulder_link-strut-3">
      <origin xyz="0.1125 0 0.3" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.2414" />
      </geometry>
    </collision>
  </link>
  <link name="elbow_link">
    <inertial>
      <origin xyz="0.0875 0 0" rpy="0 0 0" />
      <mass value="0.4" />
      <inertia ixx="2.6896e-05" ixy="0" ixz="0" iyy="0.001047729333" iyz="0" izz="0.001047729333" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01435" length="0.03075" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0.0875 0 0" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.1914" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="sleeve">
      <origin xyz="0.175 0 0" rpy="3.14159 0 0" />
      <geometry>
        <box size="0.02665 0.02665 0.041" />
      </geometry>
      <material name="blue" />
    </visual>
    <collision name="elbow_link-hub-1">
      <origin xyz="0 0 0" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01435" length="0.03075" />
      </geometry>
    </collision>
    <collision name="elbow_link-strut-2">
      <origin xyz="0.0875 0 0" rpy="3.14159 -1.5708 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.1914" />
      </geometry>
    </collision>
    <collision name="elbow_link-sleeve-3">
      <origin xyz="0.175 0 0.00345" rpy="3.14159 0 0" />
      <geometry>
        <box size="0.02665 0.02665 0.034105" />
      </geometry>
    </collision>
  </link>
  <link name="quill_link">
    <inertial>
      <origin xyz="0 0 0" rpy="0 0 0" />
      <mass value="0.2" />
      <inertia ixx="1.3448e-05" ixy="0" ixz="0" iyy="1.3448e-05" iyz="0" izz="1.3448e-05" />
    </inertial>
    <visual name="boom">
      <origin xyz="0 0 -0.06215" rpy="0 0 0" />
      <geometry>
        <box size="0.0164 0.0164 0.2167" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <collision name="quill_link-boom-1">
      <origin xyz="0 0 -0.06215" rpy="0 0 0" />
      <geometry>
        <box size="0.0164 0.0164 0.2167" />
      </geometry>
    </collision>
  </link>
  <link name="roll_link">
    <inertial>
      <origin xyz="0 0 0.06" rpy="0 0 0" />
      <mass value="0.1" />
      <inertia ixx="0.000126724" ixy="0" ixz="0" iyy="0.000126724" iyz="0" izz="6.724e-06" />
    </inertial>
    <visual name="hub">
      <origin xyz="0 0 0.0462" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01435" length="0.03075" />
      </geometry>
      <material name="blue" />
    </visual>
    <visual name="strut">
      <origin xyz="0 0 0.05645" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.0369" />
      </geometry>
      <material name="aluminium" />
    </visual>
    <visual name="palm">
      <origin xyz="0 0 0.07285" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.0492 0.0205 0.0123" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0 0.01947 0.1036" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.00615 0.01435 0.0492" />
      </geometry>
      <material name="orange" />
    </visual>
    <visual name="finger">
      <origin xyz="0 -0.01948 0.1036" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.00615 0.01435 0.0492" />
      </geometry>
      <material name="orange" />
    </visual>
    <collision name="roll_link-hub-1">
      <origin xyz="0 0 0.0462" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.01435" length="0.03075" />
      </geometry>
    </collision>
    <collision name="roll_link-strut-2">
      <origin xyz="0 0 0.05645" rpy="0 0 0" />
      <geometry>
        <cylinder radius="0.009225" length="0.0369" />
      </geometry>
    </collision>
    <collision name="roll_link-palm-3">
      <origin xyz="0 0 0.07285" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.0492 0.0205 0.0123" />
      </geometry>
    </collision>
    <collision name="roll_link-finger-4">
      <origin xyz="0 0.01947 0.1036" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.00615 0.01435 0.0492" />
      </geometry>
    </collision>
    <collision name="roll_link-finger-5">
      <origin xyz="0 -0.01948 0.1036" rpy="0 0 1.5708" />
      <geometry>
        <box size="0.00615 0.01435 0.0492" />
      </geometry>
    </collision>
  </link>
  <link name="flange" />
  <link name="tool0" />
  <joint name="shoulder" type="revolute">
    <parent link="base_link" />
    <child link="shoulder_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-2.356194490192345" upper="2.356194490192345" effort="10" velocity="0.34906585" />
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="shoulder_link" />
    <child link="elbow_link" />
    <origin xyz="0.225 0 0.3" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-2.530727415391778" upper="2.530727415391778" effort="6" velocity="0.436332313" />
  </joint>
  <joint name="quill" type="prismatic">
    <parent link="elbow_link" />
    <child link="quill_link" />
    <origin xyz="0.175 0 0" rpy="3.14159265359 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="0.0" upper="0.15" effort="150" velocity="0.03" />
  </joint>
  <joint name="roll" type="revolute">
    <parent link="quill_link" />
    <child link="roll_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.141592653589793" upper="3.141592653589793" effort="2" velocity="0.523598776" />
  </joint>
  <joint name="roll_link-flange" type="fixed">
    <parent link="roll_link" />
    <child link="flange" />
    <origin xyz="0 0 0.12" rpy="0 0 0" />
  </joint>
  <joint name="flange-tool0" type="fixed">
    <parent link="flange" />
    <child link="tool0" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
</robot>
