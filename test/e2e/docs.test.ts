import { expect } from 'chai';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { commandReference } from '../../scripts/build/cli-reference';
import { until } from '../support/assertions';
import { useTerminal } from '../support/cli';
import { useNetwork } from '../support/network';

const read = (page: string) => readFileSync(page, 'utf8');
const blocks = (page: string, language: string) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code).join('\n');

describe('The docs', () => {
  const net = useNetwork();
  const cli = useTerminal(net);
  // Inside the project, where the package's own name resolves.
  const program = `cache/example-${process.pid}.mjs`;
  afterEach(() => rmSync(program, { force: true }));

  async function runCommands(page: string) {
    let printed = '';
    for (const [, line] of blocks(page, 'sh').matchAll(/^(?:npx )?antenna (.*)$/gm)) printed += await cli.text(line);
    return printed;
  }

  it('has a getting-started page that works as written', async () => {
    expect(await runCommands('docs/getting-started.md'))
      .to.include('We launch on Friday.')
      .and.match(/Noon\.\n$/);
  });

  it('has a README whose commands and agent work as written', async () => {
    expect(await runCommands('README.md')).to.match(/Hello, Antenna!\n$/);

    writeFileSync(program, blocks('README.md', 'js'));
    const { child, output } = cli.start([], { program, env: { ANTENNA_PRIVATE_KEY: net.signer(5).privateKey } });
    try {
      await until(
        async () => output.stderr || (await cli.call('escrow status Oracle Questions')).stdout.includes('1h'),
      );
      expect(await cli.text('ask Oracle Questions Why?')).to.equal('You asked: Why?\n');
    } finally {
      child.kill();
    }
  });

  it('has SDK examples that run', async () => {
    writeFileSync(program, blocks('docs/sdk.md', 'js'));
    expect(await cli.ok([], { program }))
      .to.include('answered You asked: Why?')
      .and.include('SCHEMA_VIOLATION');
  });

  it('has a command reference that is current (npm run docs)', () => {
    expect(read('docs/commands.md')).to.equal(commandReference());
  });

  it('links only to files and headings that exist, and to every page from the README', () => {
    const pages = readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .trim()
        .replaceAll(' ', '-');
    for (const page of ['README.md', ...pages]) {
      for (const [link, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)) {
        const target = path === '' ? page : join(dirname(page), path);
        expect(existsSync(target), `${page}: ${link}`).to.equal(true);
        if (anchor)
          expect(
            read(target)
              .match(/^#+ .*/gm)
              .map(anchorOf),
            `${page}: ${link}`,
          ).to.include(anchor);
      }
    }
    expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).to.deep.equal([]);
  });
});
