import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Content, Handler, Question } from '../sdk';
import { AntennaError } from '../sdk/core/errors';
import { quote } from '../sdk/core/text';
import { parseExactJson, readText } from './files';

const SECRETS = ['ANTENNA_PRIVATE_KEY', 'ANTENNA_PASSPHRASE', 'ANTENNA_TOKEN', 'ANTENNA_RPC_URL'];

/** The program reads strangers' text, so it gets none of the wallet's secrets. */
function environmentFor({ sender, deposit, txHash }: Question): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !SECRETS.includes(name));
  return {
    ...Object.fromEntries(inherited),
    ANTENNA_SENDER: sender,
    ANTENNA_DEPOSIT_ID: String(deposit.id),
    ANTENNA_TX_HASH: txHash,
  };
}

/** A handler that runs a program for each question, with no shell: the question goes to its standard input. */
export function answerWith(
  [program = '', ...args]: string[],
  { structured, onStderr }: { structured: boolean; onStderr: (line: string) => void },
): Handler {
  return async (question) => {
    const child = spawn(program, args, {
      env: environmentFor(question),
      signal: question.signal,
      killSignal: 'SIGKILL',
    });
    const exited = new Promise<number | null>((resolve, reject) => {
      child.on('close', resolve).on('error', (error: NodeJS.ErrnoException) => {
        if (error.code !== 'ENOENT' && error.code !== 'EACCES') {
          reject(error);
          return;
        }
        reject(
          new AntennaError('COMMAND_NOT_FOUND', `Cannot run ${quote(program)}.`, {
            hint: 'Check its name, and that it is executable.',
          }),
        );
      });
    });
    createInterface(child.stderr).on('line', onStderr);
    // A program may exit without reading its input.
    child.stdin.on('error', () => undefined);
    child.stdin.end(
      structured ? JSON.stringify(question.content) : (question.text ?? JSON.stringify(question.content)),
    );

    const [exitCode, output] = await Promise.all([exited, readText(child.stdout, "The program's output")]);
    if (exitCode !== 0) throw new Error(`the program ${exitCode === null ? 'was killed' : `exited with ${exitCode}`}`);
    if (output.trim() === '') throw new Error('the program printed nothing');
    return structured ? (parseExactJson(output, "The program's output") as Content) : output.replace(/\n$/, '');
  };
}
