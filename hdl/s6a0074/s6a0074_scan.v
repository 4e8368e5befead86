// The timing generator: line and frame counters, the blink phase, M and the COM shift register.
module s6a0074_scan (
    input  wire        bus_clk_i,
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        power_down_i,
    input  wire        restart_i,     // the next rising edge of bus_clk_i restarts the scan
    input  wire        one_line_i,
    input  wire        wide_i,
    output wire        line_clk_o,    // rises with each edge of clk_i that starts a line
    output wire [5:0]  next_line_o,   // that line: dot rows 0 to 31, or 32 for the icons
    output wire        next_phase_o,  // its blink phase: 0 is plain
    output reg         running_o,
    output reg         m_o,
    output reg  [33:0] selected_o     // COM33 to COM0
);

  localparam [5:0] ICONS = 6'd32;
  localparam [4:0] LAST_BLINK_FRAME = 5'd29;  // 30 frames are about 370 ms at 270 kHz

  // The request is set against the acknowledge, not toggled: several strobes fit in a clock.
  reg request_q, acknowledge_q;

  always @(posedge bus_clk_i or negedge rst_ni) begin
    if (!rst_ni) request_q <= 1'b0;
    else if (restart_i) request_q <= ~acknowledge_q;
  end

  reg [7:0] left_q;  // clocks to the end of the line
  reg [5:0] line_q;
  reg [4:0] frame_q;
  reg       phase_q;

  wire restart   = request_q != acknowledge_q || !running_o;
  wire new_frame = restart || line_q == ICONS;
  wire last_row  = one_line_i && line_q == 6'd15;
  wire new_phase = line_q == ICONS && frame_q == LAST_BLINK_FRAME;

  assign next_line_o  = new_frame ? 6'd0 : last_row ? ICONS : line_q + 6'd1;
  assign next_phase_o = !restart && phase_q != new_phase;

  // A gated clock, so that a simulator runs the wide logic behind the line latch once a line.
  // An OR gate is clean unless line_start falls while clk_i is low. Only power down and reset
  // can do that, and they park the outputs and restart the scan anyway.
  wire line_start = (restart || left_q == 8'd0) && !power_down_i;

  assign line_clk_o = clk_i | ~line_start;

  // Frame Frequency tables: 200 or 240 clocks a line at 1/17 duty, 100 or 120 at 1/33.
  // It needs no reset, because reset restarts the scan.
  always @(posedge clk_i) begin
    if (!line_start) left_q <= left_q - 8'd1;
    else if (one_line_i) left_q <= wide_i ? 8'd239 : 8'd199;
    else left_q <= wide_i ? 8'd119 : 8'd99;
  end

  always @(posedge line_clk_o or negedge rst_ni or posedge power_down_i) begin
    if (!rst_ni) running_o <= 1'b0;
    else if (power_down_i) running_o <= 1'b0;
    else running_o <= 1'b1;
  end

  always @(posedge line_clk_o or negedge rst_ni) begin
    if (!rst_ni) begin
      acknowledge_q <= 1'b0;
      line_q        <= 6'd0;
      frame_q       <= 5'd0;
      phase_q       <= 1'b0;
      m_o           <= 1'b0;
      selected_o    <= 34'd0;
    end else begin
      acknowledge_q <= request_q;
      line_q        <= next_line_o;
      phase_q       <= next_phase_o;
      if (new_frame) begin
        frame_q    <= restart || new_phase ? 5'd0 : frame_q + 5'd1;
        m_o        <= restart || !m_o;
        selected_o <= 34'b10;
      end else begin
        // The 1 moves on to COM17 or COM33 for the icons, and COM0 joins it there.
        selected_o <= {selected_o[32:0], next_line_o == ICONS};
      end
    end
  end

endmodule
