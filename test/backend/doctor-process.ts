// `rcbc doctor` as a program of its own.
import { Command } from 'commander';
import { addDoctorCommand } from '../../src/cli/doctor';

const program = new Command();
addDoctorCommand(program);
await program.parseAsync();
