// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before anything is installed.
const { spawn } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '../..');
const SOURCES = ['contracts', 'ignition/modules', 'ignition/index.ts', 'scripts', 'sdk', 'tasks', 'hardhat.config.ts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json'];
const STAMP = 'cache/build-stamp';

/**
 * Runs a step with its output on stderr, so that `npm pack --json` and the like keep a clean stdout.
 * @param {string} command
 * @param {string[]} args
 * @returns {Promise<void>}
 */
function run(command, args) {
  // Without these, Hardhat on a terminal asks about telemetry and fetches a banner.
  const env = { ...process.env, CI: 'true', HARDHAT_DISABLE_TELEMETRY_PROMPT: 'true' };
  const shell = command === 'npm' && process.platform === 'win32';
  return new Promise((resolve, reject) => {
    spawn(command, args, { env, shell, stdio: ['ignore', 2, 2] })
      .on('error', reject)
      .on('exit', (code) => (code === 0 ? resolve() : reject(new Error(`${[command, ...args].join(' ')} failed.`))));
  });
}

/**
 * @param {string} location A file or a folder.
 * @returns {string[]}
 */
function filesAt(location) {
  if (!fs.existsSync(location)) return [];
  if (fs.statSync(location).isFile()) return [location];
  return fs.readdirSync(location).flatMap((name) => filesAt(path.join(location, name)));
}

/**
 * Covers the generated bindings too: a coverage run leaves instrumented bytecode in them.
 * @returns {string}
 */
function fingerprint() {
  const hash = createHash('sha256');
  for (const file of [...SOURCES, ...SETTINGS].flatMap(filesAt)) hash.update(file).update(fs.readFileSync(file));
  return hash.digest('hex');
}

/** Node's ES modules need a file name in every relative import, which the CommonJS source leaves out. */
function completeEsmImports() {
  for (const file of filesAt('dist/esm').filter((name) => /\.(js|d\.ts)$/.test(name))) {
    const source = fs.readFileSync(file, 'utf8').replace(/(from |import\()(['"])(\.[^'"]*)\2/g, (all, lead, _, to) => {
      if (/\.js(on)?$/.test(to)) return all;
      const isFile = fs.existsSync(path.resolve(path.dirname(file), `${to}.js`));
      return `${lead}'${to}${isFile ? '' : '/index'}.js'`;
    });
    fs.writeFileSync(file, source);
  }
  const { browser } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  fs.writeFileSync('dist/esm/package.json', `${JSON.stringify({ type: 'module', sideEffects: false, browser })}\n`);
}

/** Bundles the web console, so that its page needs no other host. */
function bundleConsole() {
  return require('esbuild').build({
    entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => `sdk/console/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/console',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
  });
}

async function build() {
  process.chdir(ROOT);
  if (!fs.existsSync('node_modules/hardhat')) {
    console.error('Installing dependencies...');
    await run('npm', ['ci', '--global=false', '--prefix', '.', '--include=dev', '--ignore-scripts']);
  }
  if (fs.existsSync('dist') && fs.existsSync(STAMP) && fs.readFileSync(STAMP, 'utf8') === fingerprint()) return;

  console.error('Building...');
  fs.rmSync(STAMP, { force: true });
  await run(process.execPath, [require.resolve('hardhat/internal/cli/bootstrap.js'), 'typechain']);
  const built = fingerprint();
  fs.rmSync('dist', { recursive: true, force: true });
  const tsc = require.resolve('typescript/bin/tsc');
  await Promise.all(
    ['cjs', 'esm'].map((to) => run(process.execPath, [tsc, '-p', `scripts/build/tsconfig.${to}.json`])),
  );
  completeEsmImports();
  await bundleConsole();
  for (const bin of filesAt('dist/tasks/bin.js')) fs.chmodSync(bin, 0o755);
  fs.writeFileSync(STAMP, built);
}

build().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exitCode = 1;
});
