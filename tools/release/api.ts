// The API reference, made from the types. It is also the report in which a review sees a change to the public surface.
import { type Package, publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { publicDeclarations } from './declarations.ts'
import { readable } from './readable.ts'

const NOTICE = '<!-- Made from the types by `npm run api`. -->'

async function page(own: Package): Promise<string> {
  const sections = [`# ${own.manifest.name}`, NOTICE, `${own.manifest.description}.`]
  for (const { specifier, text } of await publicDeclarations(own)) {
    sections.push(`## \`${specifier}\``, `\`\`\`ts\n${readable(text)}\n\`\`\``)
  }
  return `${sections.join('\n\n')}\n`
}

/** The pages of `docs/api/`, by file name. */
export async function apiPages(): Promise<Map<string, string>> {
  const libraries = workspacePackages().filter((own) => publicEntryPoints(own).length > 0)
  const pages = new Map<string, string>()
  for (const own of libraries) pages.set(`${own.name}.md`, await page(own))
  const rows = libraries.map(
    ({ layer, name, manifest }) => `| ${layer} | [${name}](${name}.md) | ${manifest.description} |`,
  )
  const intro = 'Each page ends with the names that can be imported. Its other types only describe those.'
  const table = ['| Layer | Package | Job |', '|---|---|---|', ...rows].join('\n')
  return pages.set('README.md', `# API reference\n\n${NOTICE}\n\n${intro}\n\n${table}\n`)
}
