#!/usr/bin/env node
// Kept to syntax that an old Node can parse, so that it gets as far as saying what is wrong.
const version = process.versions.node.split('.').map(Number)
if (version[0] < 20 || (version[0] === 20 && version[1] < 19)) {
  console.error(`Error: hashloom needs Node 20.19 or later, and this is Node ${process.versions.node}`)
  process.exit(1)
}
require('./start.js')
