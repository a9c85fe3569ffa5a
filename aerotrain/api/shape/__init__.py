"""The twins that analyse a shape in open air: drag, flow and inspect."""
