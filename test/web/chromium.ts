import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { chromiumPath, hasBundledDriver, softwareGpuEnvironment } from '../../scripts/software-gpu';

const offline = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
const softwareAdapter = ['--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'];

/** The bundled Chromium, with its own libraries and fonts, so that it runs on a bare machine. */
function bundled() {
  const env = softwareGpuEnvironment();
  const folder = dirname(chromiumPath);
  const fonts = join(folder, 'test-fonts.conf');
  if (!existsSync(fonts)) {
    const system = '<include ignore_missing="yes">/etc/fonts/fonts.conf</include>';
    writeFileSync(
      fonts,
      `<fontconfig>${system}<dir>${folder}/fonts</dir><cachedir>${folder}/font-cache</cachedir></fontconfig>`,
    );
  }
  const LD_LIBRARY_PATH = [env.LD_LIBRARY_PATH, join(folder, 'lib')].join(delimiter);
  return { executablePath: chromiumPath, env: { ...env, LD_LIBRARY_PATH, FONTCONFIG_FILE: fonts } };
}

/** Headless Chromium, with a software WebGPU adapter or with none. RCBC_CHROMIUM names another browser to use. */
export function launch({ gpu = false } = {}) {
  const executablePath = process.env.RCBC_CHROMIUM;
  if (!executablePath && !hasBundledDriver)
    throw new Error('Set RCBC_CHROMIUM to the path of Chrome or Chromium.');
  return chromium.launch({
    ...(executablePath ? { executablePath } : bundled()),
    args: [...offline, ...(gpu ? softwareAdapter : ['--disable-gpu'])],
  });
}

/** A page that lists its uncaught errors and console errors in `problems`, and its requests in `requests`. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 860 }, ...options });
  const problems = [];
  const requests = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, problems, requests };
}
