using System.CommandLine;

return new RootCommand("Turns TESS target pixel files into light curves.").Parse(args).Invoke();
