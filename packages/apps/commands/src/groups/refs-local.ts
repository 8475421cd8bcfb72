import { type Command, command, type Group } from '../definition.ts'

export const listBlocks: Command = command({
  summary: 'List every stored block, as a raw CID',
  async *run({ node, signal, formatCid }) {
    for await (const cid of (await node()).repository.blocks.cids({ signal })) yield { Ref: formatCid(cid), Err: '' }
  },
  text: ({ Ref }) => `${Ref}\n`,
})

export const commands: Group = { 'refs local': listBlocks }
