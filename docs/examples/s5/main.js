// S5_URL=http://127.0.0.1:5050 S5_TOKEN=… node main.js
import { createServer } from 'node:http'
import { cachedBlockstore } from '@hashloom/blockstore'
import { createNode } from '@hashloom/node'
import { openDiskRepository } from '@hashloom/store-disk'
import { fileService } from './service.js'
import { s5Blockstore } from './store.js'

const { S5_URL: url, S5_TOKEN: token, PORT = '3000' } = process.env
if (url === undefined) throw new Error('set S5_URL to the address of an S5 node')

const { datastore } = await openDiskRepository('data')
const node = await createNode({ datastore, blocks: cachedBlockstore(s5Blockstore({ url, token, datastore })) })
const server = createServer(await fileService(node)).listen(Number(PORT), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${server.address().port}/files`)
})
