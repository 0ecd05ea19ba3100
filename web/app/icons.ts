import { create } from 'd3-selection';

const paths = {
  back: 'M10 3 5 8l5 5',
  chevron: 'M6 4l4 4-4 4',
  close: 'M4 4l8 8M12 4l-8 8',
  check: 'M3 8.5 6.5 12 13 4.5',
  compare: 'M2 3h5v10H2zM9 3h5v10H9z',
  download: 'M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10',
  upload: 'M8 10.5v-8M4.5 5.5 8 2l3.5 3.5M3 13.5h10',
  trash: 'M2.5 4h11M6 4V2.5h4V4M4 4l.5 9.5h7L12 4M6.7 6.5V11M9.3 6.5V11',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5 14 14',
  edit: 'M7 3H3v10h10V9M9.5 2.5h4v4M13.5 2.5 7.5 8.5',
  sidebar: 'M2 3h12v10H2zM6 3v10',
  settings: 'M2 5h7M12 5h2M2 11h2M7 11h7M9 3.5h3v3H9zM4 9.5h3v3H4z',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M8 5h5M8 8h6M8 11h5',
  error: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M5.7 5.7l4.6 4.6M10.3 5.7l-4.6 4.6',
  warning: 'M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.1',
  info: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M8 7.5V11M8 5v.1',
};

export type IconName = keyof typeof paths;

export function icon(name: IconName): SVGElement {
  const svg = create<SVGSVGElement>('svg:svg')
    .attr('class', 'icon')
    .attr('viewBox', '0 0 16 16')
    .attr('aria-hidden', 'true');
  svg.append('path').attr('d', paths[name]);
  return svg.node()!;
}
