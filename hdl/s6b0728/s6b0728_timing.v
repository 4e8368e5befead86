// The display timing generator: a line is two clocks (Table 26), and a frame is the duty's rows.
module s6b0728_timing (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       oscillator_on_i,
    input  wire       asleep_i,
    input  wire       shl_i,
    input  wire [6:0] initial_line_i,
    input  wire [6:0] initial_com_i,
    input  wire [6:0] last_row_i,
    input  wire [4:0] n_line_i,
    input  wire       restart_req_i,
    output reg        restart_ack_o,
    output wire       line_start_o,  // the next rising edge starts a line,
    output wire [6:0] line_o,        // which shows this line of the RAM
    output reg        park_o,
    output reg        m_o,
    output reg  [6:0] com_o          // the number of the selected COM pin
);

  // Leaving the parked state is a restart, which loads all of these, so they need no reset.
  reg       second_clock_q;
  reg [6:0] row_q;
  reg [6:0] line_q;    // the line counter
  reg [4:0] same_m_q;  // lines before this one with the same M

  wire       restart = park_o | (restart_req_i ^ restart_ack_o);
  wire       top = restart | (row_q == last_row_i);
  wire [6:0] row_d = top ? 7'd0 : row_q + 7'd1;

  assign line_start_o = oscillator_on_i & ~asleep_i & (restart | second_clock_q);
  // The counter is loaded as each frame begins (Line Address Circuit).
  assign line_o       = top ? initial_line_i : line_q + 7'd1;

  // Power save stops the oscillator, so parking cannot wait for a clock.
  always @(posedge clk_i or negedge rst_ni or posedge asleep_i) begin
    if (!rst_ni) park_o <= 1'b1;
    else if (asleep_i) park_o <= 1'b1;
    else park_o <= ~oscillator_on_i;
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) restart_ack_o <= 1'b0;
    else restart_ack_o <= restart_req_i;
  end

  always @(posedge clk_i) begin
    second_clock_q <= ~line_start_o;
    if (line_start_o) begin
      row_q  <= row_d;
      line_q <= line_o;
      com_o  <= shl_i ? ~(initial_com_i + row_d) : initial_com_i + row_d;
      if (restart) begin
        m_o      <= 1'b1;
        same_m_q <= 5'd0;
      end else if (n_line_i == 5'd0) begin
        if (top) m_o <= ~m_o;
      end else if (same_m_q == n_line_i) begin
        m_o      <= ~m_o;
        same_m_q <= 5'd0;
      end else begin
        same_m_q <= same_m_q + 5'd1;
      end
    end
  end

endmodule
