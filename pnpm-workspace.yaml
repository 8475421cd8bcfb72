packages:
  - packages/*/*

# Tests and tools may import any package of the workspace. tools/checks holds the source to what it declares.
publicHoistPattern:
  - "@hashloom/*"

# Nothing compiles or downloads at install time.
ignoreScripts: true

# The workspace uses WebRTC only in browsers. This one would bring all of React Native with it.
overrides:
  "@libp2p/webrtc>react-native-webrtc": "-"

catalog:
  "@ipld/dag-cbor": ^10.0.2
  "@ipld/dag-pb": ^4.2.0
  "@noble/ciphers": ^2.5.0
  "@noble/curves": ^2.5.1
  "@noble/hashes": ^2.5.1
  it-pipe: ^3.0.1
  koffi: ^3.3.6
  multiformats: ^14.0.8
  protons-runtime: ^8.0.1
  quick-lru: ^7.3.0
  sorted-btree: ^2.1.0
  uint8arrays: ^6.1.1
