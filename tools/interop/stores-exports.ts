// What tools/peers/helia-stores/script.mjs needs of Hashloom. It runs among Helia's packages, so it gets one bundle.
export { fromInterfaceBlockstore, memoryDatastore, toInterfaceBlockstore } from '@hashloom/blockstore'
export { createNode } from '@hashloom/node'
export { openDiskRepository } from '@hashloom/store-disk'
