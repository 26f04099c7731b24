import { serveRecorder } from 'lapilli/recorders';
import * as module from './bundled-record.js';

serveRecorder(module);
