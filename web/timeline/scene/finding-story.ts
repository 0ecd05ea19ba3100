export { storyOfFinding } from '../../../tracer/report/exhibit/finding-story.ts';
