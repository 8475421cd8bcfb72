import type { Topic } from './definition.ts'

/** Every first word, in the order of `--help`. */
export const TOPICS: Readonly<Record<string, Topic>> = {
  add: { section: 'Files', summary: 'Add files and folders', groups: [() => import('./groups/add.ts')] },
  cat: { section: 'Files', summary: 'Print the content of a file', groups: [() => import('./groups/cat.ts')] },
  get: { section: 'Files', summary: 'Write a file or folder to disk', groups: [() => import('./groups/get.ts')] },
  ls: { section: 'Files', summary: 'List a directory', groups: [() => import('./groups/ls.ts')] },
  refs: {
    section: 'Files',
    summary: 'List the blocks that a block links to',
    groups: [() => import('./groups/refs.ts'), () => import('./groups/refs-local.ts')],
  },
  files: { section: 'Files', summary: 'Edit the mutable file system', groups: [() => import('./groups/files.ts')] },
  file: {
    section: 'Files',
    summary: 'List files in the form that older clients ask for',
    groups: [() => import('./groups/file.ts')],
    hidden: true,
  },
  resolve: {
    section: 'Files',
    summary: 'Resolve a name or path to a CID',
    groups: [() => import('./groups/resolve.ts')],
  },
  db: {
    section: 'Databases',
    summary: 'Create, edit, query and replicate databases',
    groups: [() => import('./groups/db.ts'), () => import('./groups/db-sync.ts'), () => import('./groups/move-in.ts')],
    own: true,
  },
  drive: {
    section: 'Databases',
    summary: 'Share a folder that many can write to',
    groups: [() => import('./groups/drive.ts')],
    own: true,
  },
  search: {
    section: 'Databases',
    summary: 'Index text and find words in it',
    groups: [() => import('./groups/search.ts')],
    own: true,
  },
  block: { section: 'Blocks', summary: 'Read and write single blocks', groups: [() => import('./groups/block.ts')] },
  dag: {
    section: 'Blocks',
    summary: 'Read and write linked data, and CAR files',
    groups: [() => import('./groups/dag.ts')],
  },
  object: { section: 'Blocks', summary: 'Read and edit dag-pb nodes', groups: [() => import('./groups/object.ts')] },
  pin: { section: 'Blocks', summary: 'Keep content from being collected', groups: [() => import('./groups/pin.ts')] },
  repo: {
    section: 'Blocks',
    summary: 'Check the repository and collect its garbage',
    groups: [() => import('./groups/repo.ts'), () => import('./groups/move-in.ts')],
  },
  filestore: {
    section: 'Blocks',
    summary: 'List and check what was added without a copy',
    groups: [() => import('./groups/filestore.ts')],
  },
  urlstore: {
    section: 'Blocks',
    summary: 'Add a URL without a copy',
    groups: [() => import('./groups/filestore.ts')],
  },
  key: {
    section: 'Names',
    summary: 'Manage keys, and sign with them',
    groups: [() => import('./groups/key.ts'), () => import('./groups/key-identity.ts')],
  },
  name: { section: 'Names', summary: 'Publish and resolve IPNS names', groups: [() => import('./groups/name.ts')] },
  dns: { section: 'Names', summary: 'Resolve a DNSLink', groups: [() => import('./groups/dns.ts')] },
  id: {
    section: 'Network',
    summary: 'Show the identity and addresses of a peer',
    groups: [() => import('./groups/id.ts')],
  },
  swarm: { section: 'Network', summary: 'Manage connections to peers', groups: [() => import('./groups/swarm.ts')] },
  pubsub: {
    section: 'Network',
    summary: 'Send and receive messages by topic',
    groups: [() => import('./groups/pubsub.ts')],
  },
  bitswap: {
    section: 'Network',
    summary: 'Inspect the exchange of blocks',
    groups: [() => import('./groups/bitswap.ts')],
  },
  routing: {
    section: 'Network',
    summary: 'Find peers, providers and records',
    groups: [() => import('./groups/routing.ts')],
  },
  dht: { section: 'Network', summary: 'Query the distributed hash table', groups: [() => import('./groups/dht.ts')] },
  bootstrap: {
    section: 'Network',
    summary: 'Edit the list of peers to dial at start',
    groups: [() => import('./groups/bootstrap.ts')],
  },
  ping: { section: 'Network', summary: 'Measure the round trip to a peer', groups: [() => import('./groups/ping.ts')] },
  stats: { section: 'Network', summary: 'Show what the node has done', groups: [() => import('./groups/stats.ts')] },
  log: {
    section: 'Network',
    summary: "Read the daemon's log and set its levels",
    groups: [() => import('./groups/log.ts')],
  },
  shutdown: { section: 'Network', summary: 'Stop the daemon', groups: [() => import('./groups/shutdown.ts')] },
  init: { section: 'Tools', summary: 'Create a repository', groups: [() => import('./groups/init.ts')] },
  config: {
    section: 'Tools',
    summary: 'Read and change the configuration',
    groups: [() => import('./groups/config.ts')],
  },
  cid: { section: 'Tools', summary: 'Convert and inspect CIDs', groups: [() => import('./groups/cid.ts')] },
  multibase: {
    section: 'Tools',
    summary: 'Encode and decode with multibase',
    groups: [() => import('./groups/multibase.ts')],
  },
  version: { section: 'Tools', summary: 'Show the version', groups: [() => import('./groups/version.ts')] },
  commands: { section: 'Tools', summary: 'List every command', groups: [() => import('./groups/commands.ts')] },
  tour: {
    section: 'Tools',
    summary: 'Import a folder, log it, replicate it and check it',
    groups: [() => import('./groups/tour.ts')],
    own: true,
  },
}
