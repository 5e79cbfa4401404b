package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lightplan/lightplan/services/solver"
)

func init() { register(newSetupCommand) }

func newSetupCommand() *cobra.Command {
	var from string
	var licence bool
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Install HiGHS, the solver behind the exact methods",
		Long: `Install HiGHS, the solver behind the exact methods, and compile it for this machine.
It is fetched with npm, checked against its SHA-256, and kept in your cache directory,
or in $LIGHTPLAN_CACHE_DIR. If it is there already, nothing is fetched.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if licence {
				text, err := solver.Licence()
				if err == nil {
					_, err = fmt.Fprint(cmd.OutOrStdout(), text)
				}
				return err
			}
			live := startProgress(cmd.ErrOrStderr())
			live.show("setting up HiGHS")
			done, err := solver.Setup(cmd.Context(), from)
			live.stop()
			if err != nil {
				return err
			}
			state := "is already installed at " + safe(done.Path)
			if done.Path == "" {
				state = "is part of this binary"
			} else if done.Fresh {
				state = "is now installed at " + safe(done.Path)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), "HiGHS", done.Version, state)
			return err
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "install from this `FILE`, the npm package's .tgz or its highs.wasm, and fetch nothing")
	cmd.Flags().BoolVar(&licence, "licence", false, "print the licence of HiGHS, and install nothing")
	cmd.MarkFlagsMutuallyExclusive("from", "licence")
	return cmd
}
